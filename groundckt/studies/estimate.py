"""What a study would cost, without running it. Times are rough, for a machine of two cores."""

from typing import NamedTuple

from groundckt import limits
from groundckt.case import circuit_studies, field_studies, line_studies, safety_studies
from groundckt.case.model import AnyStudy
from groundckt.field.extraction import DIRECT_UP_TO
from groundckt.studies.fault import GROUND_BAND_HZ
from groundckt.studies.grounds import Ground
from groundckt.studies.impulse import band_of
from groundckt.studies.site import Site
from groundckt.studies.soil_fit import readings_of
from groundckt.studies.strokes import impulse_step, pulse_of, time_base


class Estimate(NamedTuple):
    model: str = ""
    segments: int = 0
    seconds: float = 1.0
    bytes: float = 2e8


def _static(site: Site) -> Estimate:
    count = len(site.mesh(limits.STATIC_SEGMENTS))
    if count > DIRECT_UP_TO:
        return Estimate("static, compressed", count, 2 + 2.5e-4 * count, 3e4 * count)
    return Estimate("static", count, 1 + 2e-8 * count**2 + 3e-12 * count**3, 2e8 + 8 * count**2)


def _ground(ground: Ground, solutions: int, simulation_s: float) -> Estimate:
    count = len(ground.field.mesh) if ground.buried else 0
    each = 8e-8 * count**2 + 3e-11 * count**3
    return Estimate(
        ground.name,
        count,
        1 + simulation_s + each * (2 if ground.name == "ladder" else solutions),
        2e8 + 170 * count**2,
    )


def estimate(site: Site, study: AnyStudy) -> Estimate:
    """Reads the study's files and makes its mesh, so that whatever would be refused is refused here."""
    match study:
        case field_studies.ResistanceStudy():
            return _static(site)
        case safety_studies.SafetyStudy() | safety_studies.ClearingTimeStudy():
            return (once := _static(site))._replace(seconds=2.5 * once.seconds)
        case field_studies.SoilFitStudy():
            readings_of(study)
        case circuit_studies.ImpulseStudy() | line_studies.StrikeStudy():
            pulse = pulse_of(study.current, study.duration_s)
            steps = len(time_base(pulse.time[-1], impulse_step(pulse, study.step_s)))
            if isinstance(getattr(study, "footing", ""), str):
                return _ground(Ground(site, study, band_of(pulse)), 35, 5e-5 * steps)
        case circuit_studies.ImpedanceStudy():
            return _ground(Ground(site, study, max(1e3, *study.frequencies_hz or [study.to_hz])), 20, 0)
        case circuit_studies.FaultStudy() if system := site.case.system:
            sections = 10 + sum(2 * line.spans or line.length_km / 10 for line in system.line)
            seconds = (
                0
                if study.engine == "phasor"
                else 3e-6 * sections * len(time_base(study.duration_s, study.step_s or 2e-5))
            )
            return (
                _ground(Ground(site, study, GROUND_BAND_HZ), 12, seconds)
                if site.case.ports
                else Estimate(seconds=1 + seconds)
            )
        case circuit_studies.EffectiveLengthStudy():
            pulse_of(study.current, None)
            return Estimate(seconds=5)
    return Estimate()
