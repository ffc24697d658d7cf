"""Exported Modelica text, compiled and simulated by OpenModelica or by rumoca."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pytest
import rumoca
from numpy.typing import NDArray
from scipy.io import loadmat

from harness import omc
from harness.trajectories import Trajectory

Times = NDArray[np.float64]
TOLERANCE = 1e-10


class OpenModelicaError(Exception):
    """It failed, or gave a warning: a user should see neither."""


@dataclass(frozen=True)
class Program:
    """A model that OpenModelica has built."""

    folder: Path

    def simulate(self, times: Times, start: float = 0, tolerance: float = TOLERANCE) -> Trajectory:
        """From `start` through these evenly spaced times after it, from which the result's times count too."""
        result = omc.call(["./M", f"-startTime={start}", f"-stopTime={start + times[-1]}", f"-stepSize={times[0]}",
                           f"-tolerance={tolerance}"], self.folder)
        if result.returncode or re.search(r"\| (warning|error|debug) ", result.stdout):
            raise OpenModelicaError(result.stdout[:3000])
        found = self._result()
        return found | {"time": np.round(found["time"] - start, 9) if start else found["time"]}

    def _result(self) -> Trajectory:
        """Each variable is a signed row in one of two matrices. The first holds what never changes."""
        file = self.folder / "M_res.mat"
        tables = loadmat(file, chars_as_strings=False)
        file.unlink()
        names = ["".join(letters).rstrip("\0 ") for letters in tables["name"].T]
        fixed, moving = tables["data_1"], tables["data_2"]
        return {name: np.sign(row) * (np.broadcast_to(fixed[abs(row) - 1, 0], moving[0].shape) if matrix == 1
                                      else moving[abs(row) - 1])
                for name, (matrix, row, *_) in zip(names, tables["dataInfo"].T, strict=True)}


@dataclass(frozen=True)
class OpenModelica:
    """With its default solver, DASSL."""

    folder: Path
    name = "OpenModelica"

    def build(self, text: str, model: str) -> Program:
        self.folder.mkdir(parents=True, exist_ok=True)
        (self.folder / "text.mo").write_text(text, encoding="utf-8")
        said = omc.run(f'loadFile("text.mo"); translateModel({model}, fileNamePrefix="M"); getErrorString();',
                       self.folder)
        if said.split() != ["true", "true", '""']:
            raise OpenModelicaError(said[:3000])
        # As one file, the C compiles several times faster: most of the work is in the headers.
        for header in self.folder.glob("M_*.h"):
            header.write_bytes(b"#pragma once\n" + header.read_bytes())
        with (self.folder / "M.c").open("a") as main:
            main.writelines(f'\n#include "{part.name}"' for part in sorted(self.folder.glob("M_*.c")))
        made = omc.call(["make", "-s", "-f", "M.makefile", "OFILES="], self.folder)
        if made.returncode:
            raise OpenModelicaError(made.stdout[:3000])
        return Program(self.folder)

    def simulate(self, text: str, model: str, times: Times, stiff: bool = False,
                 tolerance: float = TOLERANCE) -> Trajectory:
        return self.build(text, model).simulate(times, tolerance=tolerance)


class Rumoca:
    name = "rumoca"

    def simulate(self, text: str, model: str, times: Times, stiff: bool = False,
                 tolerance: float = TOLERANCE) -> Trajectory:
        """From 0 through these evenly spaced times. The result has two rows for each event."""
        config = rumoca.SimConfig(solver="bdf" if stiff else "rk-like", rtol=tolerance, atol=1e-13,
                                  max_wall_seconds=omc.PATIENCE)
        result = rumoca.Session().loads(text, model=model).simulate(float(times[-1]), dt=float(times[0]), config=config)
        return {name: np.asarray(result[name], dtype=float) for name in result.names} | {
            "time": np.asarray(result.time)}


COMPILERS = ["rumoca", pytest.param("OpenModelica", marks=pytest.mark.portability)]


def compiler_named(name: str, folder: Path) -> OpenModelica | Rumoca:
    return Rumoca() if name == Rumoca.name else OpenModelica(folder)


def rows(result: Trajectory, names: Iterable[str], times: Times, prefix: str = "", after: bool = False) -> Trajectory:
    """The values at these times: from before the events there, unless `after` is true."""
    known = result["time"]
    chosen = np.searchsorted(known, times * (1 + 1e-12)) - 1 if after else np.searchsorted(known, times * (1 - 1e-12))
    np.testing.assert_allclose(known[chosen], times, rtol=1e-9)
    plain = {name.replace("'", ""): column for name, column in result.items()}
    return {"time": times} | {name: plain[prefix + name][chosen] for name in names if name != "time"}
