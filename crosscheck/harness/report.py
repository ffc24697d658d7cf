"""The suite's one report: a pass table, and each run's curves over its reference."""

import base64
import io
from dataclasses import dataclass, field
from html import escape
from pathlib import Path

from matplotlib.figure import Figure

from harness.trajectories import FLOOR, Trajectory, at_times, deviations

SIGNALS_SHOWN = 4
VERSIONS = {2: "FMI 2.0", 3: "FMI 3.0", None: "other"}
STYLE = """body { font: 15px/1.5 system-ui, sans-serif; max-width: 72rem; margin: 2rem auto; padding: 0 1rem }
table { border-collapse: collapse } img { max-width: 100% } .failed { color: #b00020; font-weight: bold }
td, th { text-align: left; padding: .1rem 1.2rem .1rem 0; border-bottom: 1px solid #dde2e8 }"""


@dataclass
class Comparison:
    subject: str
    master: str
    version: int | None
    actual: Trajectory
    reference: Trajectory
    limit: float
    errors: dict[str, float]

    @property
    def worst(self) -> tuple[str, float]:
        return max(self.errors.items(), key=lambda item: item[1])


@dataclass
class Report:
    comparisons: list[Comparison] = field(default_factory=list)
    outcomes: dict[str, list[tuple[int | None, str]]] = field(default_factory=dict)
    """The FMI version and the outcome of each test file's tests."""
    version: int | None = None
    """The FMI version of the runs to come, unless they use no FMU."""

    def check(self, subject: str, master: str, actual: Trajectory, reference: Trajectory, limit: float) -> None:
        """Records the comparison, and asserts that it holds."""
        rows = at_times(actual, reference["time"])
        comparison = Comparison(subject, master, self.version, rows, reference, limit, deviations(actual, reference))
        self.comparisons.append(comparison)
        assert comparison.worst[1] <= limit, comparison.worst

    def write(self, file: Path) -> None:
        subjects: dict[str, list[Comparison]] = {}
        for comparison in self.comparisons:
            subjects.setdefault(comparison.subject, []).append(comparison)
        counts = [tally(name, seen) for name, seen in self.outcomes.items()]
        sections = [section(subject, runs) for subject, runs in subjects.items()]
        summary = [
            row(subject, str(len(runs)), *(largest(runs, version) for version in VERSIONS), ok=all(map(passed, runs)))
            for subject, runs in subjects.items()
        ]
        file.parent.mkdir(parents=True, exist_ok=True)
        file.write_text(
            f'<!DOCTYPE html><html lang="en"><meta charset="utf-8"><title>BioFMU cross-check</title>'
            f"<style>{STYLE}</style><h1>BioFMU cross-check</h1>"
            f"{table(['Tests', *(f'Passed, {name}' for name in VERSIONS.values()), 'Failed', 'Skipped'], counts)}"
            f"<h2>Against the JVM engine</h2>"
            f"<p>An error is relative to the reference value, or to {FLOOR:g} of the signal's largest size where the "
            f"value is smaller. All inputs are synthetic unless the subject says otherwise.</p>"
            f"{table(['Subject', 'Runs', *(f'Largest error, {name}' for name in VERSIONS.values())], summary)}"
            f"{''.join(sections)}</html>",
            encoding="utf-8",
        )


def passed(run: Comparison) -> bool:
    return run.worst[1] <= run.limit


def tally(name: str, seen: list[tuple[int | None, str]]) -> str:
    failed, skipped = (sum(outcome == kind for _, outcome in seen) for kind in ("failed", "skipped"))
    counts = [*(seen.count((version, "passed")) for version in VERSIONS), failed, skipped]
    return row(name, *(str(count or "") for count in counts), ok=not failed)


def largest(runs: list[Comparison], version: int | None) -> str:
    errors = [run.worst[1] for run in runs if run.version == version]
    return f"{max(errors):.1e}" if errors else ""


def row(*cells: str, ok: bool) -> str:
    verdict = "<td>pass</td>" if ok else '<td class="failed">FAIL</td>'
    return "<tr>" + "".join(f"<td>{escape(cell)}</td>" for cell in cells) + verdict + "</tr>"


def table(headings: list[str], rows: list[str]) -> str:
    head = "".join(f"<th>{heading}</th>" for heading in [*headings, "Result"])
    return f"<table><tr>{head}</tr>{''.join(rows)}</table>"


def section(subject: str, runs: list[Comparison]) -> str:
    rows = [
        row(run.master, f"{run.version}.0" if run.version else "", run.worst[0], f"{run.worst[1]:.1e}",
            f"{run.limit:g}", ok=passed(run))
        for run in sorted(runs, key=lambda run: (run.master, run.version or 0))
    ]
    picture = base64.b64encode(plot(runs)).decode()
    return (
        f"<h3>{escape(subject)}</h3>{table(['Master', 'FMI', 'Worst signal', 'Error', 'Limit'], rows)}"
        f'<img alt="The signals that differ most" src="data:image/png;base64,{picture}">'
    )


def plot(runs: list[Comparison]) -> bytes:
    """The signals that differ most."""
    reference = max((run.reference for run in runs), key=lambda trajectory: len(trajectory["time"]))
    names = sorted(runs[0].errors, key=lambda name: -max(run.errors[name] for run in runs))[:SIGNALS_SHOWN]
    unit, seconds = ("d", 86400) if reference["time"][-1] > 20 * 86400 else ("h", 3600)
    figure = Figure(figsize=(12, 2.6), dpi=90)
    figure.subplots_adjust(left=0.06, right=0.99, top=0.78, bottom=0.18, wspace=0.3)
    for place, name in enumerate(names):
        axes = figure.add_subplot(1, SIGNALS_SHOWN, place + 1, title=name, xlabel=f"time [{unit}]")
        axes.plot(reference["time"] / seconds, reference[name], color="0.8", linewidth=5, label="reference")
        for run in runs:
            style = "." if len(run.actual["time"]) < len(reference["time"]) / 2 else "-"
            label = "the runs above" if run is runs[0] else None
            axes.plot(run.actual["time"] / seconds, run.actual[name], style, color="C0", linewidth=1, label=label)
    figure.legend(*axes.get_legend_handles_labels(), loc="upper left", ncols=6, frameon=False, fontsize=8)
    picture = io.BytesIO()
    figure.savefig(picture, format="png")
    return picture.getvalue()
