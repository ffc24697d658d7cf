"""FMPy's FMI 3 classes, which here also answer to the FMI 2 names of their calls, so that one test drives both."""

from typing import Any

from fmpy import fmi3

TYPES = {"Float64": "Real", "Int32": "Integer"}
RENAMED = {
    "getReal": "getFloat64", "setReal": "setFloat64", "getInteger": "getInt32", "setInteger": "setInt32",
    "getDerivatives": "getContinuousStateDerivatives", "newDiscreteStates": "updateDiscreteStates",
    "getFMUstate": "getFMUState", "setFMUstate": "setFMUState", "freeFMUstate": "freeFMUState",
    "serializeFMUstate": "serializeFMUState", "getRealOutputDerivatives": "getOutputDerivatives",
}


class Fmu3:
    def __init__(self, *, model_exchange: bool, **identity: str) -> None:
        self.inner = (fmi3.FMU3Model if model_exchange else fmi3.FMU3Slave)(**identity)
        self.experiment: dict[str, float | None] = {}

    def __getattr__(self, name: str) -> Any:
        return getattr(self.inner, RENAMED.get(name, name))

    def setupExperiment(self, **experiment: float | None) -> None:
        """FMI 3 takes these values with the next call."""
        self.experiment = experiment

    def enterInitializationMode(self, **experiment: float | None) -> None:
        experiment, self.experiment = self.experiment | experiment, {}
        self.inner.enterInitializationMode(**experiment)
