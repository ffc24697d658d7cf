"""ADM1 under the BSM2 plant's sludge: its FMU beside bsm2-python, and the JVM engine beside its FMU."""

import csv
import json
import sys
from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from accuracy import DEFAULT, TIGHT, error, loosest, row
from bench import HERE, Bench, in_turns, measured, table, verdict
from harness.product import JAR, run

NAME = "Adm1Digester"
DAYS, STEP = 20, 900
ENGINE_DEFAULT = 1e-11
# bsm2-python lets the ions relax towards their equilibrium, so its equations differ a little from ours.
MODELS_DIFFER = 2e-3


class Sludge:
    """The feed, each row held for its 15 minutes, and the customary start."""

    def __init__(self, bench: Bench) -> None:
        with bench.data_file("adm1_matlab.csv").open(encoding="utf-8") as file:
            self.start = {each["name"]: float(each["start"]) for each in csv.DictReader(file) if each["start"]}
        heading, *lines = bench.data_file("adm1_influent.csv").read_text(encoding="utf-8").splitlines()
        self.inputs = heading.split(",")[1:]
        self.feed = np.loadtxt(lines[: DAYS * 86_400 // STEP], delimiter=",")[:, 1:]
        self.settings = {f"{name}_start": value for name, value in self.start.items()}
        self.bench = bench

    def fmu(self, tolerance: float, repeats: int = 1, outputs: Sequence[str] = (), **changes: float) -> dict[str, Any]:
        return self.bench.replay(NAME, STEP, self.settings | changes, self.inputs, self.feed,
                                 outputs or list(self.start), tolerance, repeats)

    def engine(self, tolerance: float, repeats: int = 1) -> dict[str, Any]:
        job = self.bench.job(STEP, self.settings, self.inputs, self.feed, list(self.start))
        return measured("java", "-XX:+UseSerialGC", "-cp", JAR, HERE / "EngineReplay.java", NAME, tolerance, repeats,
                        job)

    def tight(self) -> NDArray[np.float64]:
        return np.asarray(self.fmu(TIGHT)["rows"])


def against_peer(bench: Bench) -> str:
    sludge, file = Sludge(bench), bench.scratch / "peer.json"
    tight = sludge.tight()
    run(sys.executable, HERE / "bsm2_digester.py", len(sludge.feed), file)
    peer = json.loads(file.read_text())
    # The customary start is out of acid-base equilibrium, which the two models mend differently in the first hours.
    difference = error(peer["tight"][96:], tight[96:])
    assert difference < MODELS_DIFFER, f"bsm2-python solves another problem: it differs by {difference:.0e}"
    tolerance = loosest(lambda each: error(sludge.fmu(each)["rows"], tight), error(peer["rows"], peer["tight"]))
    equal, default = in_turns(3, partial(sludge.fmu, tolerance, 5), partial(sludge.fmu, DEFAULT, 5))
    ratio = peer["ns"] / equal["ns"]
    return table(
        "Adm1Digester, 20 days of sludge", ["Solver", "Time", "Error", "Times as fast", "Target"],
        [row("bsm2-python, after its warm-up", peer, peer["tight"], 1),
         row(f"The FMU, as accurate: tolerance {tolerance:.0e}", equal, tight, ratio,
             verdict("at least 60", ratio >= 60)),
         row(f"The FMU at its default, {DEFAULT:.0e}", default, tight, peer["ns"] / default["ns"])],
    )


def engine(bench: Bench) -> str:
    sludge = Sludge(bench)
    tight = sludge.tight()
    allowed = error(sludge.fmu(DEFAULT)["rows"], tight)
    tolerance = loosest(lambda each: error(sludge.engine(each)["rows"], tight), allowed, start=1e-6)
    fmu, equal, default = in_turns(1, partial(sludge.fmu, DEFAULT, 10), partial(sludge.engine, tolerance, 12),
                                   partial(sludge.engine, ENGINE_DEFAULT, 6))
    ratio = equal["ns"] / fmu["ns"]
    return table(
        "Adm1Digester on the warm JVM engine", ["Solver", "Time", "Error", "Its time / the FMU's", "Target"],
        [row(f"The FMU at its default, {DEFAULT:.0e}", fmu, tight, 1),
         row(f"The engine, as accurate: tolerance {tolerance:.0e}", equal, tight, ratio,
             verdict("at most 4", ratio <= 4)),
         row(f"The engine at its default, {ENGINE_DEFAULT:.0e}", default, tight, default["ns"] / fmu["ns"])],
    )
