import pytest

from harness.instance import Instance, unpack
from harness.product import FMU_FOLDER, ROOT, biofmu
from harness.report import Report

REPORT = Report()
REPORT_FILE = ROOT / "target" / "crosscheck" / "report.html"


@pytest.fixture(scope="session")
def fmus():
    """The catalogue's FMUs by name, as the README's first command writes them."""
    assert "warning" not in biofmu("export").stderr
    return {file.stem: file for file in FMU_FOLDER.glob("*.fmu")}


@pytest.fixture(scope="session")
def unpacked(fmus, tmp_path_factory):
    """Gives an FMU's unpacked folder, which tests share and must not change."""
    folder = tmp_path_factory.mktemp("unpacked")
    return lambda name: unpack(fmus[name], folder)


@pytest.fixture
def instantiate(unpacked):
    instances = []

    def make(name, **options):
        instances.append(Instance(unpacked(name), **options))
        return instances[-1]

    yield make
    for instance in instances:
        instance.fmu.freeInstance()


@pytest.fixture
def report():
    return REPORT


def pytest_runtest_logreport(report):
    if report.when == "call" or report.outcome != "passed":
        REPORT.outcomes.setdefault(report.location[0], []).append(report.outcome)


def pytest_terminal_summary(terminalreporter):
    if REPORT.comparisons:
        REPORT.write(REPORT_FILE)
        terminalreporter.write_line(f"Report: {REPORT_FILE}")
