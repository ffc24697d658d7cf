import fcntl
import pickle

import pytest

from harness import predictive
from harness.filters import build, design
from harness.importers import MODELS
from harness.instance import Instance, unpack
from harness.product import FMU3_FOLDER, FMU_FOLDER, ROOT, biofmu, export
from harness.report import Report

# By test file.
COMPARISONS = {}
OUTCOMES = {}
REPORT_FILE = ROOT / "target" / "crosscheck" / "report.html"


@pytest.fixture(scope="session")
def once(request, tmp_path_factory):
    """Runs a job on a folder that all workers share. The first to ask for a name does it, and the others wait."""
    own = tmp_path_factory.getbasetemp()
    shared = own.parent if hasattr(request.config, "workerinput") else own

    def run(name, job):
        with (shared / f"{name}.lock").open("w") as lock:
            fcntl.flock(lock, fcntl.LOCK_EX)
            if not (shared / f"{name}.done").exists():
                job(shared / name)
                (shared / f"{name}.done").touch()
        return shared / name

    return run


def pytest_generate_tests(metafunc):
    mark = metafunc.definition.get_closest_marker("fmi")
    if mark and "version" in metafunc.fixturenames:
        metafunc.parametrize("version", mark.args, indirect=True, ids="fmi{}".format)


@pytest.fixture(scope="session")
def version(request):
    """The FMI version of the fixtures below, as the test's mark `fmi` chooses it."""
    return getattr(request, "param", 2)


@pytest.fixture(scope="session")
def catalogue(once):
    """Gives a version's FMUs by name: as the README's first command writes them, or in FMI 3 for this machine."""
    def files(version):
        def write(_):
            assert "warning" not in (biofmu("export") if version == 2 else export(version)).stderr.lower()

        once(f"catalogue{version}", write)
        return {file.stem: file for file in (FMU_FOLDER if version == 2 else FMU3_FOLDER).glob("*.fmu")}

    return files


@pytest.fixture(scope="session")
def fmus(catalogue, version):
    return catalogue(version)


@pytest.fixture(scope="session")
def unpacked(fmus, tmp_path_factory):
    """Gives an FMU's unpacked folder, which tests share and must not change."""
    folder = tmp_path_factory.mktemp("unpacked")
    return lambda name: unpack(fmus[name], folder)


@pytest.fixture(scope="session")
def with_events(once, version):
    """Gives the unpacked FMU of a model of models/events, built for this machine only."""
    def write(out):
        export(version, *sorted(MODELS.glob("*.java")), "--out", out)
        for file in out.glob("*.fmu"):
            unpack(file, out)

    return once(f"events{version}", write).joinpath


@pytest.fixture(scope="session")
def filters(once, version):
    """The folder of the Kalman filters with a history: FMUs for this machine, unpacked too, and their references."""
    return once(f"filters{version}", lambda out: build(once("designs", design), out, version))


@pytest.fixture(scope="session")
def controllers(once, version):
    """The same for the predictive controllers."""
    designs = once("problems", predictive.design)
    return once(f"controllers{version}", lambda out: predictive.build(designs, out, version))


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
def report(request):
    version = dict(request.node.user_properties)["fmi"]
    return Report(COMPARISONS.setdefault(request.node.location[0], []), version=version)


def version_of(item):
    chosen = item.callspec.params if hasattr(item, "callspec") else {}
    if "version" in item.fixturenames:
        return chosen.get("version", 2)
    mark = item.get_closest_marker("fmi")
    return mark.args[0] if mark and len(mark.args) == 1 else None


def pytest_collection_modifyitems(items):
    """Heeds the mark `fmi` on a single parameter, and notes each test's version for the report."""
    def is_wanted(item):
        marks = item.callspec.marks if hasattr(item, "callspec") else []
        return all(version_of(item) in mark.args for mark in marks if mark.name == "fmi")

    items[:] = filter(is_wanted, items)
    for item in items:
        item.user_properties.append(("fmi", version_of(item)))


def pytest_xdist_setupnodes():
    """The launcher builds a stale jar, which two workers must not do at once."""
    biofmu("--version")


def pytest_runtest_logreport(report):
    if report.when == "call" or report.outcome != "passed":
        OUTCOMES.setdefault(report.location[0], []).append((dict(report.user_properties).get("fmi"), report.outcome))


def pytest_sessionfinish(session):
    if hasattr(session.config, "workeroutput"):
        session.config.workeroutput["comparisons"] = pickle.dumps(COMPARISONS)


def pytest_testnodedown(node):
    # A worker that crashed leaves no output.
    if "comparisons" in getattr(node, "workeroutput", {}):
        for file, comparisons in pickle.loads(node.workeroutput.pop("comparisons")).items():
            COMPARISONS.setdefault(file, []).extend(comparisons)


def pytest_terminal_summary(terminalreporter, config):
    comparisons = [each for file in sorted(COMPARISONS) for each in COMPARISONS[file]]
    if comparisons and not hasattr(config, "workerinput"):
        Report(comparisons, dict(sorted(OUTCOMES.items()))).write(REPORT_FILE)
        terminalreporter.write_line(f"Report: {REPORT_FILE}")
