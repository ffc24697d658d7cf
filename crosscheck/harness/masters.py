"""Runs an SSP package's FMUs together, and records the signals and times of a reference."""

from collections.abc import Callable
from pathlib import Path

import numpy as np
from fmpy import read_model_description
from libcosimpy.CosimExecution import CosimExecution
from libcosimpy.CosimLogging import CosimLogLevel, log_output_level
from libcosimpy.CosimObserver import CosimObserver

from harness.instance import Instance, unpack
from harness.package import Package, open_package
from harness.trajectories import Trajectory


def record(
    package: Package, like: Trajectory, read: Callable[[str, str], float], advance: Callable[[int, int], None]
) -> Trajectory:
    """A signal without a dot belongs to the first instance. `advance` takes the first step's number and a count."""
    first = next(iter(package.fmus))
    ports = {name: name.split(".") if "." in name else [first, name] for name in like if name != "time"}
    rows, done = [], 0
    for time in like["time"]:
        steps = round(time / package.step)
        advance(done, steps - done)
        done = steps
        rows.append([read(instance, variable) for instance, variable in ports.values()])
    return {"time": like["time"], **dict(zip(ports, np.array(rows).T, strict=True))}


def under_fmpy(file: Path, scratch: Path, like: Trajectory) -> Trajectory:
    """FMPy steps the FMUs, in the order and with the coupling that the package states."""
    package = open_package(file, scratch)
    instances = {name: Instance(unpack(fmu, scratch)) for name, fmu in package.fmus.items()}

    def exchange(*receivers: str) -> None:
        wires = [wire for wire in package.connections if wire[2] in receivers]
        for wire, value in [(wire, instances[wire[0]].get(wire[1])) for wire in wires]:
            instances[wire[2]].set(**{wire[3]: value})

    def advance(first: int, count: int) -> None:
        for n in range(first, first + count):
            if package.parallel:
                exchange(*instances)
            for name, instance in instances.items():
                if not package.parallel:
                    exchange(name)
                instance.fmu.doStep(n * package.step, package.step)

    for name, instance in instances.items():
        instance.fmu.setupExperiment(startTime=0.0)
        instance.set(**package.values[name])
        instance.fmu.enterInitializationMode()
    for _ in instances:
        exchange(*instances)
    for instance in instances.values():
        instance.fmu.exitInitializationMode()
    return record(package, like, lambda instance, variable: instances[instance].get(variable), advance)


def under_libcosim(file: Path, scratch: Path, like: Trajectory) -> Trajectory:
    """libcosim reads the package, and is the master: parallel coupling at the package's step."""
    package = open_package(file, scratch)
    log_output_level(CosimLogLevel.ERROR)
    execution = CosimExecution.from_ssp_file(str(file))
    observer = CosimObserver.create_last_value()
    execution.add_observer(observer)
    variables = {
        name: {variable.name: variable for variable in read_model_description(fmu).modelVariables}
        for name, fmu in package.fmus.items()
    }

    getters = {"Real": observer.last_real_values, "Integer": observer.last_integer_values,
               "Boolean": observer.last_boolean_values}

    def read(instance: str, name: str) -> float:
        index, variable = execution.slave_index_from_instance_name(instance), variables[instance][name]
        return float(getters[variable.type](index, [variable.valueReference])[0])

    def advance(_first: int, count: int) -> None:
        assert execution.step(count)

    return record(package, like, read, advance)
