"""Reads an SSP package with no help from the code that wrote it."""

from dataclasses import dataclass
from pathlib import Path
from xml.etree import ElementTree
from zipfile import ZipFile


@dataclass(frozen=True)
class Package:
    fmus: dict[str, Path]
    """Each instance's FMU, in stepping order."""
    values: dict[str, dict[str, float]]
    connections: list[tuple[str, str, str, str]]
    """Source instance and output, then target instance and input."""
    step: float
    parallel: bool


def open_package(file: Path, folder: Path) -> Package:
    with ZipFile(file) as archive:
        archive.extractall(folder)
    root = ElementTree.parse(folder / "SystemStructure.ssd")
    components = root.findall(".//{*}Component")
    values: dict[str, dict[str, float]] = {component.attrib["name"]: {} for component in components}
    for component in components:
        for binding in component.findall(".//{*}ParameterBinding"):
            for parameter in ElementTree.parse(folder / binding.attrib["source"]).findall(".//{*}Parameter"):
                text = parameter[0].attrib["value"]
                values[component.attrib["name"]][parameter.attrib["name"]] = float(
                    {"true": "1", "false": "0"}.get(text, text)
                )
    (master,) = root.findall(".//{*}Master")
    wires = [wire.attrib for wire in root.findall(".//{*}Connection")]
    return Package(
        {component.attrib["name"]: folder / component.attrib["source"] for component in components},
        values,
        [(wire["startElement"], wire["startConnector"], wire["endElement"], wire["endConnector"]) for wire in wires],
        float(master.attrib["stepSize"]),
        master.attrib["coupling"] == "parallel",
    )
