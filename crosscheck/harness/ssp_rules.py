"""Holds a package to SSP 1.0 or 2.0: its schemas, and the rules of its text that a schema cannot state."""

import io
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from importlib.metadata import distribution
from pathlib import Path
from typing import Any
from zipfile import ZIP_DEFLATED, ZIP_STORED, ZipFile

import fmpy
from lxml import etree

SCHEMAS = {
    "1.0": Path(fmpy.__file__).parent / "ssp" / "schema",
    "2.0": Path(str(distribution("pyssp-standard").locate_file("pyssp_standard/resources/ssp2"))),
}
SCHEMA_OF = {".ssd": "SystemStructureDescription.xsd", ".ssv": "SystemStructureParameterValues.xsd"}
DESCRIPTION = "SystemStructure.ssd"
# A relative URI that stays in the package and needs no escapes.
RESOURCE = re.compile(r"resources/[\w-][\w.-]*", re.ASCII)


def violations(file: Path, version: str = "1.0") -> list[str]:
    """Each begins with the number of the section that it breaks, as SSP 1.0 counts them, or with 'schema'."""
    with ZipFile(file) as archive:
        found = list(packaging(archive))
        for entry in archive.namelist():
            if Path(entry).suffix in SCHEMA_OF:
                found += document(archive.read(entry), entry, version)
        system = etree.XML(archive.read(DESCRIPTION)).find("{*}System")
        components = system.findall("{*}Elements/{*}Component")
        found += repeated("5.2: element", (each.get("name") for each in components))
        for each in components:
            found += component(archive, each)
        return [*found, *connections(system)]


def repeated(what: str, names: Iterable[object]) -> list[str]:
    return [f"{what} {name} occurs {count} times" for name, count in Counter(names).items() if count > 1]


def packaging(archive: ZipFile) -> Iterator[str]:
    yield from repeated("3: on a file system that ignores case, entry", map(str.lower, archive.namelist()))
    for entry in archive.infolist():
        encrypted = entry.flag_bits & 1
        if entry.compress_type not in (ZIP_STORED, ZIP_DEFLATED) or entry.extract_version > 20 or encrypted:
            yield f"3: {entry.filename} needs more than a plain zip 2.0 reader"
        if entry.filename != DESCRIPTION and not RESOURCE.fullmatch(entry.filename):
            yield f"3: {entry.filename} is not a plain name under resources/"


def document(content: bytes, entry: str, version: str) -> Iterator[str]:
    root = etree.XML(content)
    schema = etree.XMLSchema(file=SCHEMAS[version] / SCHEMA_OF[Path(entry).suffix])
    if not schema.validate(root):
        yield f"schema: {entry}: {schema.error_log}"
    if root.get("version") != version or root.getroottree().docinfo.encoding != "UTF-8":
        yield f"5.1: {entry} is not version {version} in UTF-8"
    units = [unit.get("name") for unit in root.iterfind("{*}Units/{*}Unit")]
    yield from repeated("4.4.2: unit", units)
    for unit in set(root.xpath("//@unit")) - set(units):
        yield f"4.4.2: {entry} does not define the unit {unit}"
    for annotation in root.iterfind(".//{*}Annotation"):
        if annotation.get("type").startswith(("org.modelica", "org.ssp-standard")):
            yield f"4.2: the annotation type {annotation.get('type')} is reserved"
    yield from repeated("6.2: parameter", (each.get("name") for each in root.iterfind("{*}Parameters/{*}Parameter")))


def component(archive: ZipFile, element: Any) -> Iterator[str]:
    name, bindings = element.get("name"), element.findall("{*}ParameterBindings/{*}ParameterBinding")
    missing = {each.get("source") for each in [element, *bindings]} - set(archive.namelist())
    if missing:
        yield f"5.4: {name} refers to {missing}, which the package lacks"
        return
    with ZipFile(io.BytesIO(archive.read(element.get("source")))) as fmu:
        model = etree.XML(fmu.read("modelDescription.xml"))
    if model.find(element.get("implementation")) is None:
        yield f"5.4: the FMU of {name} lacks {element.get('implementation')}"
    variables = {variable.get("name"): variable for variable in model.iterfind("ModelVariables/*")}

    connectors = element.findall("{*}Connectors/{*}Connector")
    yield from repeated("5.2.1: connector", (each.get("name") for each in connectors))
    for connector in connectors:
        variable = variables.get(connector.get("name"))
        if not alike(connector, variable) or connector.get("kind") != variables[connector.get("name")].get("causality"):
            yield f"5.2.1: the connector {name}.{connector.get('name')} does not match the FMU's variable"
    for binding in bindings:
        for parameter in etree.XML(archive.read(binding.get("source"))).iterfind("{*}Parameters/{*}Parameter"):
            variable = variables.get(parameter.get("name"))
            if not (alike(parameter, variable) and eligible(variable)):
                yield f"5.2.3: a parameter set cannot give {name}.{parameter.get('name')} this value"


def typed(element: Any) -> Any:
    """The element that is named for the type, and has the unit: the first child, or in FMI 3 the variable itself."""
    return element if element.get("valueReference") and element.tag != "ScalarVariable" else element[0]


def type_of(element: Any) -> str:
    return str(etree.QName(typed(element)).localname)


def alike(element: Any, variable: Any) -> bool:
    """Whether the variable exists with that type, and with that unit if one is given."""
    if variable is None:
        return False
    return type_of(element) == type_of(variable) and element[0].get("unit") in (None, typed(variable).get("unit"))


def eligible(variable: Any) -> bool:
    """Only variables whose `initial` is exact or approx. In FMI 2.0 an input has none, and no package sets one."""
    initial = variable.get("initial", "exact" if variable.get("causality") == "parameter" else None)
    return initial in ("exact", "approx") and variable.get("variability") != "constant"


def connections(system: Any) -> Iterator[str]:
    connectors = {
        (element.get("name"), connector.get("name")): connector
        for element in system.iterfind("{*}Elements/{*}Component")
        for connector in element.iterfind("{*}Connectors/{*}Connector")
    }
    wires = [
        [(wire.get(f"{end}Element"), wire.get(f"{end}Connector")) for end in ("start", "end")]
        for wire in system.iterfind("{*}Connections/{*}Connection")
    ]
    yield from repeated("5.3.2: the receiver", (end for _, end in wires))
    for wire in wires:
        ends = [connectors[end] for end in wire if end in connectors]
        if [end.get("kind") for end in ends] != ["output", "input"] or type_of(ends[0]) != type_of(ends[1]):
            yield f"5.3.2: {wire} does not join an output to an input of its type"
