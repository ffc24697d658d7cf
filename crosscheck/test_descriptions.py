"""What an FMU says of itself: valid under the official schemas, which FMPy ships, and true of its binary."""

from functools import cache
from pathlib import Path
from zipfile import ZipFile

import fmpy
import numpy as np
import pytest
from fmpy.validation import validate_fmu
from lxml import etree

from harness.hybrid import CASES
from harness.instance import Instance
from harness.product import NAMES

pytestmark = pytest.mark.fmi(2, 3)

SCHEMAS = {
    "modelDescription.xml": "ModelDescription",
    "sources/buildDescription.xml": "BuildDescription",
    "terminalsAndIcons/terminalsAndIcons.xml": "TerminalsAndIcons",
}
EVENT_MODELS = sorted({case.model for case in CASES.values()} - {"TankFarm"})


@cache
def schema(version, entry):
    """FMI 2.0 borrows the later files from 3.0."""
    prefix = f"fmi{version if entry == 'modelDescription.xml' else 3}"
    return etree.XMLSchema(file=str(Path(fmpy.__file__).parent / "schema" / prefix / f"{prefix}{SCHEMAS[entry]}.xsd"))


@pytest.mark.parametrize("name", NAMES)
def test_the_schemas_and_fmpy_find_nothing(fmus, version, name):
    with ZipFile(fmus[name]) as archive:
        files = {entry: etree.fromstring(archive.read(entry)) for entry in SCHEMAS.keys() & archive.namelist()}
    assert files["modelDescription.xml"].get("fmiVersion") == f"{version}.0"
    assert version == 2 or "sources/buildDescription.xml" in files
    for entry, root in files.items():
        schema(version, entry).assertValid(root)
        root.set("unknown", "")
        assert not schema(version, entry).validate(root)
    assert validate_fmu(str(fmus[name])) == []


def undeclared(instance, unknowns, knowns):
    """Moves each known in turn, and gives the unknowns that follow although they do not name it."""
    unknowns = [each for each in unknowns if each.dependencies is not None]
    origin, found = instance.save(), []

    def values():
        return np.array([instance.get(each.variable.name) for each in unknowns])

    before = values()
    for known in knowns:
        value = instance.get(known.name)
        if known.causality == "independent":
            instance.fmu.setTime(value + 1234.5)
        elif known.type == "Boolean":
            instance.set(**{known.name: not value})
        else:
            shift = 1 if known.type == "Integer" else 1e-3 * (abs(value) or 1)
            instance.set(**{known.name: value + (shift if value + shift <= float(known.max or "inf") else -shift)})
        moved = values() != before
        found += [(each.variable.name, known.name) for each, has_moved in zip(unknowns, moved, strict=True)
                  if has_moved and known.name not in [other.name for other in each.dependencies]]
        instance.restore(origin, 0)
    return found


@pytest.mark.parametrize("name", NAMES + EVENT_MODELS)
def test_nothing_follows_a_variable_that_it_does_not_declare(unpacked, with_events, version, name):
    """While running, FMI 3 also counts the tunable parameters among the knowns."""
    instance = Instance((unpacked if name in NAMES else with_events)(name), model_exchange=True)
    description, variables = instance.description, instance.variables.values()
    states = [unknown.variable.derivative for unknown in description.derivatives]
    inputs = [each for each in variables if each.causality == "input"]
    parameters = [each for each in variables if each.causality == "parameter"]

    instance.fmu.setupExperiment()
    instance.fmu.enterInitializationMode()
    assert undeclared(instance, description.initialUnknowns, inputs + parameters) == []

    instance.fmu.exitInitializationMode()
    instance.fmu.newDiscreteStates()
    # Away from the start, where many terms vanish.
    instance.set(**{each.name: instance.get(each.name) + 0.01 * float(each.nominal) for each in states})
    knowns = states + inputs + [each for each in variables if each.causality == "independent"]
    knowns += [each for each in parameters if version == 3 and each.variability == "tunable"]
    unknowns = description.outputs + description.derivatives + description.eventIndicators
    assert undeclared(instance, unknowns, knowns) == []
    instance.fmu.freeInstance()


def test_a_dependency_that_is_left_out_is_found(instantiate):
    instance = instantiate("HydrogenReactor", model_exchange=True).start()
    rates, dilution = instance.description.derivatives, instance.variables["D"]
    rates[1].dependencies.remove(dilution)
    assert undeclared(instance, rates, [dilution]) == [("der(X)", "D")]
