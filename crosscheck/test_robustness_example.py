import shutil
import sys

import pytest
from distributed import LocalCluster

from harness.product import ROOT, biofmu, run
from harness.trajectories import read


@pytest.mark.portability
def test_the_result_is_the_same_on_any_cluster(fmus, tmp_path):
    biofmu("export", ROOT / "models" / "hydrogen" / "predictive-substrate.toml")

    def study(name, *where):
        run(sys.executable, ROOT / "examples" / "robustness.py", "--plants", 22, "--out", tmp_path / name, *where)
        assert (tmp_path / name / "itse.png").stat().st_size > 10_000
        return tmp_path / name / "runs.csv"

    alone = study("one", "--workers", 1)
    with LocalCluster(n_workers=3, threads_per_worker=1, host="127.0.0.1", dashboard_address="127.0.0.1:0") as cluster:
        assert study("three", "--scheduler", cluster.scheduler_address).read_bytes() == alone.read_bytes()
    runs = read(alone)
    assert len(set(runs["ITSE PI"])) == 22
    assert 0.3 <= runs["mumax"].min() < 0.34 < 0.46 < runs["mumax"].max() <= 0.5
    # The first plant is the nominal one, for which an independent solver gives these.
    nominal = [runs[f"ITSE {name}"][0] for name in ("GLC+PI", "PI", "NC", "PI with anti-windup")]
    assert nominal == pytest.approx([20.48, 25.97, 58.77, 19.39], rel=1e-3)
    # The script's predictive loop is that of the scenario, for which the JVM engine gives this.
    assert runs["ITSE Predictive"][0] == pytest.approx(19.280, rel=1e-4)
    assert (runs["ITSE Predictive"] < runs["ITSE PI with anti-windup"]).all()


@pytest.mark.portability
def test_the_catalogue_alone_gives_the_papers_controllers(fmus, tmp_path):
    for name in ("HydrogenReactor", "LinearizingController", "PiController", "QuadraticController"):
        shutil.copy(fmus[name], tmp_path)
    result = run(sys.executable, ROOT / "examples" / "robustness.py", "--plants", 1, "--workers", 1,
                 "--fmus", tmp_path, "--out", tmp_path)
    assert "The predictive controller is left out" in result.stderr
    assert list(read(tmp_path / "runs.csv"))[5:] == ["ITSE GLC+PI", "ITSE PI", "ITSE NC", "ITSE PI with anti-windup"]
