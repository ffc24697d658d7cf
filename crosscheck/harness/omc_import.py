"""Runs an FMU in OpenModelica itself: `importFMU`, a model that binds its inputs, and the program that omc builds."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from fmpy import read_model_description

from harness import omc
from harness.hybrid import Vector
from harness.importers import Refused
from harness.product import ROOT
from harness.trajectories import Trajectory, read, stretches

EXAMPLE = ROOT / "examples" / "openmodelica"
TOLERANCE = 1e-10


def literal(value: float, kind: str) -> str:
    return {"Boolean": str(bool(value)).lower(), "Integer": str(round(value))}.get(kind, repr(float(value)))


def wrapper(fmu: Path, inputs: Trajectory | None, values: Mapping[str, float], start: float) -> str:
    """The model `Run`. An input that the table lacks is bound to its default.

    Inputs jump at `sample`, which is exact. omc searches for the instant of `time < t`, and may find it after a
    sample that the FMU takes at t.
    """
    variables = {each.name: each for each in read_model_description(fmu, validate=False).modelVariables}
    levels = stretches(inputs) if inputs else []
    modifiers = ", ".join(f"{name} = {literal(value, variables[name].type)}" for name, value in values.items())
    jumps = ", ".join(f"sample({start + begin}, 1e30)" for begin, _, _ in levels[1:])
    lines = ["model Run", f"  {fmu.stem}_me_FMU fmu({modifiers});", "  Integer level(start = 1, fixed = true);",
             "equation", f"  when {{{jumps}}} then level = pre(level) + 1; end when;" if jumps else "  level = 1;"]
    for name, variable in variables.items():
        if inputs and name in inputs:
            *earlier, last = (literal(row[name], variable.type) for _, _, row in levels)
            choices = "".join(f"if level == {number} then {value} else " for number, value in enumerate(earlier, 1))
            lines.append(f"  fmu.{name} = {choices}{last};")
        elif variable.causality == "input":
            lines.append(f"  fmu.{name} = {variable.start};")
    return "\n".join([*lines, "end Run;", ""])


def build(model: str, fmus: Sequence[Path], folder: Path) -> None:
    """Imports the FMUs as the manual says, and compiles the model `Run` into this folder."""
    imports = ""
    for fmu in fmus:
        (folder / fmu.stem).mkdir(parents=True)
        imports += f"""
            imported := importFMU({omc.quoted(fmu)}, {omc.quoted(folder / fmu.stem)}, fullPath = true);
            runScript({omc.quoted(EXAMPLE / "mend_booleans.mos")});
            loadFile(imported);"""
    log = omc.run(f"""
        loadFile({omc.quoted(EXAMPLE / "Connectors.mo")});
        setCommandLineOptions("--allowNonStandardModelica=reinitInAlgorithms");
        {imports}
        loadString({omc.quoted(model)});
        buildModel(Run, outputFormat = "csv");
        getErrorString();
    """, folder)
    assert (folder / "Run").exists(), log


def simulate(folder: Path, times: Vector, start: float = 0.0, harmless: str | None = None) -> Trajectory:
    """The variables of the model built there, at these even times from the start, and at events.

    No FMU may log a message, unless it holds the `harmless` text.
    """
    result = omc.call([folder / "Run", f"-startTime={start}", f"-stopTime={start + times[-1]}", f"-stepSize={times[1]}",
                       f"-tolerance={TOLERANCE}"], folder)
    if result.returncode:
        raise Refused(result.stdout)
    messages = [line for line in result.stdout.splitlines() if line.startswith("module = ")]
    assert all(harmless and harmless in line for line in messages), messages
    columns = {name.removeprefix("fmu."): column for name, column in read(folder / "Run_res.csv").items()}
    return columns | {"time": columns["time"] - start}


def run(
    fmu: Path, folder: Path, times: Vector, values: Mapping[str, float], inputs: Trajectory | None = None,
    start: float = 0.0,
) -> Trajectory:
    build(wrapper(fmu, inputs, values, start), [fmu], folder)
    return simulate(folder, times, start)
