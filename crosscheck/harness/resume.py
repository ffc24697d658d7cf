"""Continues a saved state in a process of its own: python -m harness.resume FOLDER STATE TIME"""

import sys
from pathlib import Path

import numpy as np

from harness.instance import Instance


def drive(instance: Instance, seed: int, steps: int) -> None:
    """Steps of varying length, with the Real inputs scattered around their start values."""
    random = np.random.default_rng(seed)
    inputs = [each for each in instance.variables.values() if each.causality == "input" and each.type == "Real"]
    for _ in range(steps):
        instance.set(**{each.name: float(each.start) * random.uniform(0.95, 1.05) for each in inputs})
        instance.step(instance.step_size * float(random.uniform(0.1, 5)))


def main(folder: Path, state: Path, time: float) -> None:
    instance = Instance(folder)
    instance.restore(state.read_bytes(), time)
    drive(instance, 2, 400)
    state.write_bytes(instance.save())


if __name__ == "__main__":
    main(Path(sys.argv[1]), Path(sys.argv[2]), float(sys.argv[3]))
