"""TwoStageDigester under the daily feed of the Muscatine plant (Schroer and Just 2024, ODC-By 1.0).

D1 is the day's three sludge and waste feeds plus grease, over the two digesters' 970,000 US gal. S1in is the
volume-weighted volatile solids of the three analysed feeds, at 10 g/L per percent; a missing analysis takes the last
one. Each day's values hold until the next row, also across the record's gap. The kinetics are the paper's, not this
plant's: the test compares two solvers, not the model with the plant.
"""

import csv
import datetime

from harness.product import biofmu, shared_data
from harness.trajectories import read, simulate

DAY = 86400
FEEDS = ("TWAS", "PS", "HSW")


def daily_feed():
    solids, volumes = dict.fromkeys(FEEDS, 0.0), dict.fromkeys(FEEDS, 0.0)
    with shared_data("muscatine_daily.csv").open(encoding="utf-8-sig", newline="") as stream:
        for row in csv.DictReader(stream):
            for feed in FEEDS:
                solids[feed] = float(row[f"{feed}-VS_percent"] or solids[feed])
                volumes[feed] = float(row[f"V-{feed}_gal"] or volumes[feed])
            analysed = sum(volumes.values())
            day = datetime.date(int(row["Year"]), int(row["Month"]), int(row["Day"])) - datetime.date(2020, 1, 1)
            inlet = 10 * sum(solids[feed] * volumes[feed] for feed in FEEDS) / analysed if analysed else 0
            yield day.days, (analysed + float(row["FOG_gal"] or 0)) / 970_000, inlet


def test_fmpy_agrees_with_the_engine_on_every_day(fmus, report, tmp_path):
    feed = list(daily_feed())
    assert len(feed) == 1103
    days = feed[-1][0] + 1
    (tmp_path / "feed.csv").write_text("time [d],D1,S1in\n" + "".join(f"{t},{d},{s}\n" for t, d, s in feed))
    scenario = tmp_path / "TwoStageDigester.toml"
    scenario.write_text(
        f'format = 1\nstop = "{days} d"\nstep = "1 d"\n[components.plant]\ntype = "TwoStageDigester"\n'
        + "".join(f'[[inputs]]\nto = "plant.{name}"\nfile = "feed.csv"\ncolumn = "{name}"\n' for name in ("D1", "S1in"))
    )
    biofmu("reference", scenario, "--intervals", days, "--out", tmp_path)
    expected = read(tmp_path / "TwoStageDigester_ref.csv")
    assert len(expected["time"]) == days + 1
    assert expected["Q"].max() > 10 * expected["Q"][0]
    actual = simulate(fmus["TwoStageDigester"], tmp_path, DAY, folder=tmp_path)
    report.check("TwoStageDigester on Muscatine's measured feed", "FMPy, steps of 1 d", actual, expected, 1e-5)
