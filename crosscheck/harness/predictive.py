"""Predictive controllers as FMUs, their references on synthetic inputs, and a master that takes single samples."""

import json
import shutil
from math import inf
from pathlib import Path

from harness.instance import Instance, unpack
from harness.optimum import AERATED, CHEMOSTAT, HOURS, RUNAWAY, Problem, Values
from harness.product import ROOT, biofmu, export

PERIOD = 3600 * HOURS
PROBLEMS = {
    "Tracking": Problem(CHEMOSTAT, {"D": (0, 0.4)}, "S", 1),
    "Keeping": Problem(CHEMOSTAT, {"D": (0, 0.4)}, "S", 1, {"X": (-inf, 4)}),
    "Maximizing": Problem(CHEMOSTAT, {"D": (0, 0.4)}, "CO2", None, {"S": (-inf, 2.5)}),
    "Stiff": Problem(AERATED, {"D": (0, 0.4), "kLa": (50, 260)}, "S", 1.5, {"O": (0.0035, inf), "X": (3, 4.5)}, 12),
    "TwoInputs": Problem(CHEMOSTAT, {"D": (0.05, 0.3), "Sin": (2, 14)}, "CO2", None, {"S": (1, 2.5), "X": (-inf, 5)}),
    "Cooling": Problem(RUNAWAY, {"cooling": (0, 4)}, "heat", 0.2, horizon=8),
}
# The versions share the kernel.
EXPORTED = {2: list(PROBLEMS), 3: ["Tracking", "Keeping", "Maximizing", "Stiff"]}

# Each level lasts four samples. The states follow no plant, so each change spoils the warm start.
LEVELS: dict[str, dict[str, list[float]]] = {
    "Keeping": {"S": [2, 0.4, 3, 1, 6, 1.9], "X": [3, 4.3, 2, 3.9, 1, 4], "setPoint": [1, 1, 2, 4, 1, 1]},
    "Maximizing": {"S": [2, 0.4, 3, 1, 6, 2.5], "X": [3, 4.3, 2, 3.9, 1, 3.7], "Sin": [10, 10, 14, 6, 10, 10]},
    "Stiff": {"S": [1, 0.4, 3, 1.5, 2, 1.5], "O": [0.004, 0.007, 0.001, 0.003, 0, 0.004], "Sin": [10, 8, 12, 9, 9, 10]},
}

SOURCE = """import biofmu.library.controllers.PredictiveController;
import biofmu.model.Component;
import java.util.Map;

public class {name} {{
    public static Component create() {{
        return PredictiveController.design("{name}", {reactor}.create(), {moved}){calls}.build().with(Map.of({values}));
    }}
}}
"""


def source(name: str, problem: Problem) -> str:
    def number(value: float) -> str:
        return repr(float(value)).replace("inf", "Double.POSITIVE_INFINITY")

    calls = [f'.{"maximize" if problem.set_point is None else "track"}("{problem.aim}").horizon({problem.horizon})',
             *(f'.keep("{kept}", {number(least)}, {number(most)})' for kept, (least, most) in problem.kept.items())]
    values = {"samplePeriod": PERIOD} | ({} if problem.set_point is None else {"setPoint": problem.set_point})
    for moved, (least, most) in problem.moved.items():
        values |= {f"{moved}min": least, f"{moved}max": most}
    return SOURCE.format(name=name, reactor=problem.reactor.name, moved=", ".join(map(json.dumps, problem.moved)),
                         calls="".join(calls), values=", ".join(f'"{key}", {number(values[key])}' for key in values))


def scenario(name: str) -> str:
    lines = ["format = 1", 'description = "Synthetic input steps."', f'stop = "{24 * PERIOD} s"',
             f'step = "{PERIOD} s"', "[components.fmu]", f'type = "{name}.java"']
    for port, levels in LEVELS[name].items():
        steps = [[f"{4 * k * PERIOD} s", level] for k, level in enumerate(levels)]
        lines += ["[[inputs]]", f'to = "fmu.{port}"', f"steps = {json.dumps(steps)}"]
    return "\n".join(lines) + "\n"


def design(out: Path) -> None:
    """Writes each controller's source, and the JVM's references."""
    out.mkdir()
    for file in [ROOT / "examples" / "MyReactor.java", *(ROOT / "crosscheck" / "predictive").glob("*.java")]:
        shutil.copy(file, out)
    for name, problem in PROBLEMS.items():
        (out / f"{name}.java").write_text(source(name, problem), encoding="utf-8")
    for name in LEVELS:
        (out / f"{name}.toml").write_text(scenario(name), encoding="utf-8")
    biofmu("reference", *(out / f"{name}.toml" for name in LEVELS), "--out", out)


def build(designs: Path, out: Path, version: int) -> None:
    """Writes a copy of the designs, and each controller's FMU, unpacked too."""
    shutil.copytree(designs, out)
    export(version, *(out / f"{name}.java" for name in EXPORTED[version]), "--out", out)
    for name in EXPORTED[version]:
        unpack(out / f"{name}.fmu", out)


class Controller(Instance):
    """In Model Exchange it rests in event mode, where each sample takes place."""

    def __init__(self, folder: Path, *, model_exchange: bool = False) -> None:
        super().__init__(folder, model_exchange=model_exchange)
        self.model_exchange = model_exchange
        self.problem = PROBLEMS[folder.name]

    def sample(self, **values: float) -> Values:
        self.set(**values)
        if self.model_exchange:
            self.fmu.newDiscreteStates()
            self.fmu.enterContinuousTimeMode()
            self.time += PERIOD
            self.fmu.setTime(self.time)
            self.fmu.enterEventMode()
        else:
            self.step(PERIOD)
        return dict(zip(self.outputs, self.read_outputs(), strict=True))

    def close_loop(self, count: int, **starts: float) -> list[Values]:
        """Each sample's outputs, and the plant's states a period later."""
        reactor, rows = self.problem.reactor, []
        advance, states = reactor.plant(), reactor.starts | starts
        for _ in range(count):
            outputs = self.sample(**states)
            states = advance(reactor.inputs | states | outputs)
            rows.append(outputs | states)
        return rows
