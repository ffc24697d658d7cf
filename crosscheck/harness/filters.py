"""Kalman filters with a history, and synthetic readings for them: a reference run's rows with noise and a bias."""

import json
import shutil
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from harness.instance import Instance, unpack
from harness.product import REFERENCES, ROOT, biofmu, export
from harness.trajectories import Trajectory, read, stretches

Inputs = dict[str, float]

SOURCE = """import biofmu.library.observers.KalmanFilter;
import biofmu.library.reactors.*;
import biofmu.model.Component;
import java.util.List;
import java.util.Map;

public class {name} {{
    public static Component create() {{
        return KalmanFilter.design("{name}", {plant.reactor}.create(), List.of("{plant.online}", "{plant.analysed}"))
                {plant.options}.maxAge({max_age}).build().with(Map.of("samplePeriod", {period}));
    }}
}}
"""

# In samples. The analyses overtake each other, so a replay meets readings that an earlier one entered.
EVERY = 5
DELAYS = (8, 2, 6, 0)


@dataclass(frozen=True)
class Plant:
    reactor: str
    run: str
    online: str
    analysed: str
    options: str
    prefix: str = ""

    @property
    def truth(self) -> Trajectory:
        return read(REFERENCES / f"{self.run}_ref.csv")

    @property
    def period(self) -> float:
        return float(self.truth["time"][1])

    def samples(self, *, late: bool = True) -> list[Inputs]:
        """The inputs at each sample. The last analysis has arrived before the end."""
        truth, random, feed = self.truth, np.random.default_rng(1), REFERENCES / f"{self.run}_in.csv"
        levels = stretches(read(feed)) if feed.exists() else [(0.0, np.inf, {})]
        online, analysed = (truth[self.prefix + name] * random.normal(bias, 0.02, truth["time"].size)
                            for name, bias in ((self.online, 1), (self.analysed, 1.1)))
        flag, age = f"valid_{self.analysed}", f"age_{self.analysed}"
        rows = [{**next(values for _, end, values in levels if time < end), self.online: online[k],
                 f"valid_{self.online}": k % 7 != 3, self.analysed: 1.0, flag: False, age: 0.0}
                for k, time in enumerate(truth["time"][:-1])]
        for count, drawn in enumerate(range(1, len(rows) - max(DELAYS) - 1, EVERY)):
            delay = DELAYS[count % len(DELAYS)] if late else 0
            rows[drawn + delay] |= {self.analysed: analysed[drawn], flag: True, age: delay * self.period}
        return rows


PLANTS = {
    "LateDigesterFilter": Plant("TwoStageDigester", "TwoStageDigester", "Q", "S2",
                                '.bias("S2").fastBias("S2").logScale("S2")'),
    "LateFedBatchFilter": Plant("FedBatch", "fed-batch", "CO2", "X", '.bias("X")', "plant."),
    "LateAdm1Filter": Plant("Adm1Digester", "Adm1Digester", "Q_gas", "VFA", '.estimate("VFA", "pH").logScale("VFA")'),
}


def scenario(name: str) -> str:
    period, rows = PLANTS[name].period, PLANTS[name].samples()
    lines = ["format = 1", 'description = "Synthetic readings."', f'stop = "{len(rows) * period} s"',
             f'step = "{period} s"', "[components.fmu]", f'type = "{name}.java"']
    for port in rows[0]:
        steps = [[f"{k * period} s", row[port]] for k, row in enumerate(rows)]
        lines += ["[[inputs]]", f'to = "fmu.{port}"', f"steps = {json.dumps(steps)}"]
    return "\n".join(lines) + "\n"


def design(out: Path) -> None:
    """Writes each filter's source and the JVM's reference."""
    out.mkdir()
    shutil.copy(ROOT / "models" / "fedbatch" / "FedBatch.java", out)
    for name, plant in PLANTS.items():
        source = SOURCE.format(name=name, plant=plant, period=plant.period, max_age=max(DELAYS) * plant.period)
        (out / f"{name}.java").write_text(source, encoding="utf-8")
        (out / f"{name}.toml").write_text(scenario(name), encoding="utf-8")
    biofmu("reference", *(out / f"{name}.toml" for name in PLANTS), "--out", out)


def build(designs: Path, out: Path, version: int) -> None:
    """Writes a copy of the designs, and each filter's FMU, unpacked too."""
    shutil.copytree(designs, out)
    export(version, *(out / f"{name}.java" for name in PLANTS), "--out", out)
    for name in PLANTS:
        unpack(out / f"{name}.fmu", out)


def feed(instance: Instance, rows: list[Inputs], parts: int = 1) -> Trajectory:
    """Takes a sample for each row, in so many steps. Gives the outputs before the first, and after each."""
    period, times, outputs = instance.get("samplePeriod"), [instance.time], [instance.read_outputs()]
    for row in rows:
        instance.set(**row)
        instance.step(period / parts, parts)
        times.append(instance.time)
        outputs.append(instance.read_outputs())
    return {"time": np.array(times), **dict(zip(instance.outputs, np.array(outputs).T, strict=True))}
