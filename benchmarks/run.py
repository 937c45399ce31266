"""Times groundckt beside its baselines, each in a fresh process, and prints one table. Run it with `make bench`.

Arguments choose benchmarks by name. PEERS may name a Python that has groundfield and dpsim.
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from workloads import fault_error

HERE = Path(__file__).parent
PEERS = os.environ.get("PEERS")
TAGS_OVER_FACTORISATIONS = 14.8
"""TAGS (mHEM) took this many times as long as the 100 factorisations; it is not built here."""


def process(*words):
    """The JSON that a program prints, with its wall time and peak memory."""
    with tempfile.TemporaryDirectory() as folder:
        start = time.perf_counter()
        child = subprocess.Popen(
            [str(word) for word in words], stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True, cwd=folder
        )
        lines = [line for line in child.stdout.read().splitlines() if line.startswith("{")]
        usage = os.wait4(child.pid, 0)[2]
    megabytes = usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
    return (json.loads(lines[-1]) if lines else {}) | {"wall": time.perf_counter() - start, "mb": megabytes}


def ours(name, *arguments, repeats=1):
    runs = [process(sys.executable, HERE / "workloads.py", name, json.dumps(arguments)) for _ in range(repeats)]
    return min(runs, key=lambda run: run.get("seconds", run["wall"]))


def row(work, seconds, memory, error, beside, ratio, target, met):
    cells = [
        work,
        f"{seconds:.3g} s",
        f"{memory:.0f} MB",
        "" if error is None else f"{100 * error:.2g}%",
        beside,
        ratio,
        target,
    ]
    print("| " + " | ".join([*cells, {True: "met", False: "**missed**", None: ""}[met]]) + " |", flush=True)


def static():
    errors, grid = ours("quick_errors"), ours("solver", repeats=3)
    beside, ratio, met = "groundfield is not installed", "", None
    if PEERS:
        runs = [process(PEERS, HERE / "peers" / "with_groundfield.py", backend) for backend in ("image", "cim")]
        peer = min(runs, key=lambda run: run["seconds"])
        apart = abs(peer["ohm"] / grid["ohm"] - 1)
        beside = f"groundfield: {peer['seconds']:.3g} s, {peer['mb']:.0f} MB, Rg {apart:.1%} apart"
        ratio, met = (
            f"{peer['seconds'] / grid['seconds']:.0f} times as fast",
            peer["seconds"] > 20 * grid["seconds"] and grid["mb"] < peer["mb"] / 2,
        )
    row(
        "Two-layer grid, 3,080 segments, solver",
        grid["seconds"],
        grid["mb"],
        errors["grid"],
        beside,
        ratio,
        "20 times as fast, half the memory",
        met,
    )
    big, base = ours("irregular", repeats=2), ours("factorisations", 10_000, 1, False)
    met = big["wall"] < 3 * base["seconds"] and big["mb"] < 2000
    row(
        f"Irregular, {big['segments']:,} segments, process",
        big["wall"],
        big["mb"],
        errors["irregular"],
        f"Cholesky: {base['seconds']:.3g} s",
        f"{big['wall'] / base['seconds']:.2g} times",
        "3 times, 2 GB",
        met,
    )
    for side, meshes, target in ((1220, 61, ""), (1560, 78, "8 GB"), (2220, 111, "")):
        farm = ours("solver", side, meshes, 5)
        row(
            f"Solar farm, {farm['segments']:,} segments, solver",
            farm["seconds"],
            farm["mb"],
            errors["compressed"],
            "",
            "",
            target,
            farm["mb"] < 8000 if target else None,
        )


def surface():
    found = ours("touch_map", repeats=2)
    ratio = found["seconds"] / found["solve"]
    row(
        "Touch map, 250,000 points",
        found["seconds"],
        found["mb"],
        found["error"],
        f"its solve: {found['solve']:.3g} s",
        f"{ratio:.2g} times",
        "3 times",
        ratio < 3,
    )


def wideband():
    def error(model, quick):
        own, plain = (np.array(run["re"]) + 1j * np.array(run["im"]) for run in (quick, ours("sweep", model, True)))
        return abs(own / plain - 1).max()

    base = ours("factorisations", 840, 100, True, repeats=2)["seconds"]
    hem, full = (ours("sweep", model, repeats=2) for model in ("hem", "full-wave"))
    ratio = TAGS_OVER_FACTORISATIONS * base / hem["wall"]
    row(
        "`hem`, 840 segments, 100 frequencies, process",
        hem["wall"],
        hem["mb"],
        error("hem", hem),
        f"100 LU: {base:.3g} s",
        f"{ratio:.0f} times as fast as TAGS",
        "10 times as fast",
        ratio > 10,
    )
    ratio = full["wall"] / hem["wall"]
    row(
        "The same in `full-wave`",
        full["wall"],
        full["mb"],
        error("full-wave", full),
        "our `hem`",
        f"{ratio:.2g} times",
        "3 times",
        ratio < 3,
    )
    found = ours("sweep_then_impulse", repeats=2)
    ratio = found["seconds"] / found["sweep"]
    row(
        "Its passive fit and a 50 us impulse",
        found["seconds"],
        found["mb"],
        found["error"],
        f"the sweep: {found['sweep']:.3g} s",
        f"adds {ratio:.0%}",
        "adds under half",
        ratio < 0.5,
    )
    large = ours("sweep", "full-wave", False, 130, 13)
    row("`full-wave`, 3,640 segments, process", large["wall"], large["mb"], None, "", "", "", None)


def dpsim(sections, step_s):
    with tempfile.TemporaryDirectory() as folder:
        run = min(
            (process(PEERS, HERE / "peers" / "with_dpsim.py", sections, step_s, folder) for _ in range(3)),
            key=lambda one: one["seconds"],
        )
        time_s, *currents = np.loadtxt(Path(folder, "fault.csv"), delimiter=",", skiprows=1).T
    return run | {"error": fault_error(time_s, currents[0], np.mean(currents, axis=0))}


def fault():
    """Each program at the quickest of the same settings that keeps Ia and I0 within 1% RMS of the reference."""

    def quickest(simulator):
        runs = [simulator(sections, step_s) for sections in (2, 10) for step_s in (1e-4, 5e-5, 2e-5)]
        return min((run for run in runs if run["error"] < 0.01), key=lambda run: run["seconds"])

    own, beside, ratio, met = quickest(lambda *settings: ours("fault", *settings)), "DPsim is not installed", "", None
    if PEERS:
        peer = quickest(dpsim)
        beside = f"DPsim: {peer['seconds']:.3g} s at {peer['error']:.2%}"
        ratio, met = f"{own['seconds'] / peer['seconds']:.2g} times", own["seconds"] < 2 * peer["seconds"]
    row("230 kV fault of 0.35 s, simulation", own["seconds"], own["mb"], own["error"], beside, ratio, "2 times", met)


def start():
    def best(*words):
        return min((process(sys.executable, *words) for _ in range(7)), key=lambda run: run["wall"])

    base = best("-c", "import numpy, scipy.linalg")["wall"]
    with tempfile.TemporaryDirectory() as folder:
        (case := Path(folder, "bad.toml")).write_text(
            (HERE.parent / "cases" / "rod.toml").read_text().replace("length_m", "lenght_m")
        )
        for work, words in (("`groundckt --help`", ["--help"]), ("A refused case", ["run", case])):
            run = best("-m", "groundckt", *words)
            row(
                work,
                run["wall"],
                run["mb"],
                None,
                f"importing NumPy and scipy.linalg: {base:.3g} s",
                f"{run['wall'] / base:.2g} times",
                "no slower",
                run["wall"] <= base,
            )


if __name__ == "__main__":
    print("| Work | Time | Peak memory | Error | Beside | Ratio | Target | |\n|---|---|---|---|---|---|---|---|")
    for benchmark in (static, surface, wideband, fault, start):
        if benchmark.__name__ in sys.argv or len(sys.argv) == 1:
            benchmark()
