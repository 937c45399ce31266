"""Units in column headings, and their factors to SI."""

import re
import unicodedata

_PREFIXES = {"": 1.0, "k": 1e3, "K": 1e3, "M": 1e6, "G": 1e9, "m": 1e-3, "u": 1e-6, "n": 1e-9, "p": 1e-12}
_BASES = {"s": "s", "a": "A", "v": "V", "w": "W", "j": "J", "hz": "Hz", "var": "var", "va": "VA", "ohm": "ohm"}
_WORDS: dict[str, dict[str, float]] = {
    "s": {"sec": 1, "secs": 1, "second": 1, "seconds": 1, "msec": 1e-3, "usec": 1e-6, "ms": 1e-3, "us": 1e-6}
    | {"milliseconds": 1e-3, "microseconds": 1e-6, "nanoseconds": 1e-9, "ns": 1e-9, "min": 60},
    "A": {"amp": 1, "amps": 1, "ampere": 1, "amperes": 1},
    "V": {"volt": 1, "volts": 1},
    "m": {"m": 1, "metre": 1, "metres": 1, "meter": 1, "meters": 1, "cm": 0.01, "mm": 1e-3, "km": 1e3}
    | {"ft": 0.3048, "feet": 0.3048, "foot": 0.3048, "in": 0.0254, "inch": 0.0254, "inches": 0.0254, "yd": 0.9144},
    "ohm": {"ohms": 1},
    "ohm m": {"ohmm": 1, "ohmmetre": 1, "ohmmeter": 1, "ohmsm": 1, "ohmcm": 0.01, "ohmft": 0.3048, "kohmm": 1e3},
}


def to_si(unit: str) -> tuple[str, float] | None:
    """The SI unit and the factor to it, or None for a unit that is not known."""
    text = unicodedata.normalize("NFKC", unit).replace("\u03bc", "u").replace("\u03a9", "ohm")
    text = re.sub(r"[\s_.*\u00b7\u22c5-]", "", text)
    for base, words in _WORDS.items():
        if text.lower() in words:
            return base, float(words[text.lower()])
    for prefix, factor in _PREFIXES.items():
        if text.startswith(prefix) and (base := _BASES.get(text[len(prefix) :].lower(), "")):
            return base, factor
    return None


def split_heading(heading: str) -> tuple[str, str]:
    """The name and the unit in "time (ms)", "time [ms]", "time/ms" or "time_ms". The unit may be empty."""
    heading = heading.strip()
    if found := re.fullmatch(r"(.*)[(\[]([^()\[\]]*)[)\]]", heading, re.DOTALL):
        name, unit = found[1], found[2].strip()
        is_spice_vector = name.lower() in ("v", "i") and heading.endswith(")") and unit not in ("V", "A", "kV", "kA")
        return (heading, "") if is_spice_vector else (name.strip(), unit)
    for mark in re.finditer(r"[_/ ,]", heading):
        name, unit = heading[: mark.start()].strip(), heading[mark.end() :]
        # "Phase A" and "Bus V" are names: after a blank, a single capital is no unit.
        if name and to_si(unit) and not (mark[0] == " " and unit in ("A", "V", "W", "S", "J")):
            return name, unit.strip()
    return heading, ""


def key_of(name: str) -> str:
    """A heading as it is compared: lower case, without accents, with underscores between words."""
    plain = "".join(c for c in unicodedata.normalize("NFKD", name) if not unicodedata.combining(c))
    return re.sub(r"[\W_]+", "_", plain.casefold()).strip("_")
