"""Each command's report, opened in Chromium."""

import os
import re
import shutil

import pytest

from harness.product import biofmu, run

pytestmark = pytest.mark.portability

PULSES = "models/digesters/acetate-pulses-synthetic.csv"
COMMANDS = {
    "run": "run models/hydrogen/nominal.toml",
    "events": "run models/fedbatch/fed-batch.toml",
    "replay": "run WheyKalmanFilter --input models/whey/w1-synthetic-methane.csv",
    "observability": "observability WheyDigester --measure CH4,A",
    "steady": "steady examples/MyReactor.java",
    "fit": f"fit AcetateDigester {PULSES} --estimate mu2max,k2 --hold-back 20%",
    "tune": "tune models/hydrogen/nominal.toml --gain pi.kp=0.01:1",
    "hurst": f"hurst {PULSES} --column Q",
    "table": "table models/digesters/plant-log-synthetic.csv",
}

# Axes and grids are grey, so a chart with coloured pixels has drawn a curve.
PROBE = """<script>
addEventListener("load", () => {
  const coloured = canvas => canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height).data
    .some((red, i, all) => i % 4 === 0 && all[i + 3] > 128 && Math.abs(red - all[i + 2]) > 60);
  document.title = "drawn " + [...document.querySelectorAll("figure.chart canvas")].filter(coloured).length;
});
</script>"""
OUTSIDE = re.compile(r"""(?:\b(?:src|href|action|data)\s*=|url\(|@import)\s*["']?(?!#|data:)[^\s"'>]+""")


def faults(page, folder):
    """What is wrong with the page's text, and with its drawing."""
    browser = shutil.which("chromium") or shutil.which("chromium-browser")
    assert browser, "chromium is not on the PATH; .ci/run installs it"
    probed = folder / "probed.html"
    probed.write_text(page.replace("</body>", PROBE + "</body>"), encoding="utf-8")
    shown = run(
        browser, "--headless", "--disable-gpu", "--disable-background-networking", "--disable-component-update",
        "--no-first-run", *(["--no-sandbox"] if os.geteuid() == 0 else []), f"--user-data-dir={folder / 'profile'}",
        "--enable-logging=stderr", "--window-size=1200,900", "--dump-dom", probed.as_uri(),
    )
    markup = re.sub(r"(<script[^>]*>).*?</script>", r"\1", shown.stdout, flags=re.DOTALL)
    found = [f"refers outside: {match}" for match in OUTSIDE.findall(markup)]
    found += [f"console: {line}" for line in shown.stderr.splitlines() if ":CONSOLE" in line]
    charts = page.count('<figure class="chart')
    if charts == 0 or f"<title>drawn {charts}</title>" not in markup:
        found.append(f"not all of {charts} charts are drawn")
    return found


def page_of(name, folder):
    words = COMMANDS[name].split()
    biofmu(*words, "--out", folder)
    return (folder / f"{words[0]}.html").read_text(encoding="utf-8")


@pytest.mark.parametrize("name", COMMANDS)
def test_a_report_draws_its_charts_on_its_own(name, tmp_path):
    assert faults(page_of(name, tmp_path), tmp_path) == []


@pytest.mark.parametrize(
    ("old", "new", "fault"),
    [
        ("</main>", "<script>missing()</script></main>", "missing is not defined"),
        (".forEach(draw)", ".forEach((figure, i) => i > 0 && draw(figure))", "charts are drawn"),
        ("stroke: colour", "stroke: 'transparent'", "charts are drawn"),
        ("</main>", '<img src="beside.png"></main>', "refers outside"),
    ],
)
def test_a_damaged_report_is_noticed(old, new, fault, tmp_path):
    page = page_of("replay", tmp_path)
    assert old in page
    assert fault in " ".join(faults(page.replace(old, new), tmp_path))
