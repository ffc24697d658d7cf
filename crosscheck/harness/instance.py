"""One FMU instance of either version under FMPy's Python interface, for the calls that its command line cannot make."""

from collections.abc import Iterator
from contextlib import contextmanager
from ctypes import byref, c_void_p
from pathlib import Path
from typing import Any

import pytest
from fmpy import calloc, extract, fmi2, free, read_model_description
from fmpy.fmi1 import FMICallException

from harness.fmi3 import TYPES, Fmu3


def unpack(fmu: Path, folder: Path) -> Path:
    if not (folder / fmu.stem).exists():
        extract(fmu, folder / fmu.stem)
    return folder / fmu.stem


class Instance:
    """Addresses variables by name, and keeps the log. Calls and types go by their FMI 2 names in both versions."""

    def __init__(self, folder: Path, *, model_exchange: bool = False, logging: bool = False, **options: Any) -> None:
        """The options go to FMPy's `instantiate`."""
        self.description = read_model_description(folder, validate=False)
        self.version = int(self.description.fmiVersion[0])
        for variable in self.description.modelVariables:
            variable.type = TYPES.get(variable.type, variable.type)
        self.variables = {variable.name: variable for variable in self.description.modelVariables}
        self.outputs = [name for name, variable in self.variables.items() if variable.causality == "output"]
        self.step_size = float(self.description.defaultExperiment.stepSize)
        self.log: list[str] = []
        self.time = 0.0
        identity = {"guid": self.description.guid, "unzipDirectory": str(folder),
                    "modelIdentifier": self.description.modelName}
        self.fmu: Any
        if self.version == 2:
            self.callbacks = fmi2.fmi2CallbackFunctions()
            self.callbacks.logger = fmi2.fmi2CallbackLoggerTYPE(self.note)
            self.callbacks.allocateMemory = fmi2.fmi2CallbackAllocateMemoryTYPE(calloc)
            self.callbacks.freeMemory = fmi2.fmi2CallbackFreeMemoryTYPE(free)
            self.fmu = (fmi2.FMU2Model if model_exchange else fmi2.FMU2Slave)(**identity)
            self.fmu.instantiate(callbacks=self.callbacks, loggingOn=logging, **options)
        else:
            self.fmu = Fmu3(model_exchange=model_exchange, **identity)
            self.fmu.instantiate(logMessage=self.note, loggingOn=logging, **options)

    def note(self, *parts: Any) -> None:
        self.log.append(parts[-1].decode())

    def logged(self, text: str) -> str:
        """FMI 2 hands the importer a printf format in which # marks a variable, and FMI 3 the text itself."""
        return text.replace("%", "%%").replace("#", "##") if self.version == 2 else text

    def start(self, time: float = 0.0, tolerance: float | None = None, **values: float) -> "Instance":
        self.fmu.setupExperiment(tolerance=tolerance, startTime=time)
        self.set(**values)
        self.fmu.enterInitializationMode()
        self.fmu.exitInitializationMode()
        self.time = time
        return self

    def set(self, **values: float) -> None:
        for name, value in values.items():
            variable = self.variables[name]
            setter = getattr(self.fmu, f"set{variable.type}")
            setter([variable.valueReference], [value if variable.type == "Real" else int(value)])

    def get(self, name: str) -> float:
        variable = self.variables[name]
        return float(getattr(self.fmu, f"get{variable.type}")([variable.valueReference])[0])

    def read_outputs(self) -> list[float]:
        return [self.get(name) for name in self.outputs]

    def step(self, size: float | None = None, count: int = 1) -> None:
        for _ in range(count):
            self.fmu.doStep(self.time, size or self.step_size)
            self.time += size or self.step_size

    def save(self) -> bytes:
        state = self.fmu.getFMUstate()
        saved: bytes = self.fmu.serializeFMUstate(state)
        self.fmu.freeFMUstate(state)
        return saved

    def restore(self, saved: bytes, time: float) -> None:
        if self.version == 2:
            state = c_void_p()
            self.fmu.fmi2DeSerializeFMUstate(self.fmu.component, saved, len(saved), byref(state))
        else:
            state = self.fmu.deserializeFMUState(saved)
        self.fmu.setFMUstate(state)
        self.fmu.freeFMUstate(state)
        self.time = time

    @contextmanager
    def refuses(self, *parts: str) -> Iterator[None]:
        """The block must end in the status Error, with a message that holds every part."""
        with pytest.raises(FMICallException) as failure:
            yield
        assert failure.value.status == fmi2.fmi2Error
        assert all(part in self.log[-1] for part in parts), self.log[-1]
