"""How far to trust the new low frequencies."""

from typing import TYPE_CHECKING

import numpy as np

from seisproc.io.report import Report
from seisproc.methods.lowfreq.model import BANDS, gain
from seisproc.methods.lowfreq.prepare import against_log
from seisproc.methods.lowfreq.wavelet import LOW_BAND
from seisproc.methods.shared.results import Summary

if TYPE_CHECKING:
    from seisproc.methods.lowfreq.method import Expanded

POOR = 0.5  # correlation, of a tie or of the hidden band: it explains a quarter of the energy
LITTLE = 0.6  # share of the full level


def summarise(done: "Expanded") -> Summary:
    prepared, traces = done.prepared, len(done.panel.survey)
    holdout, crossover = prepared.holdout, prepared.model.wavelet.crossover
    summary, (low, high) = Summary(), holdout.interval
    summary.notes.append(
        f"{traces} traces; crossover {crossover:.1f} Hz;"
        f" holdout_correlation {holdout.correlation:.2f} (between {low:.2f} and {high:.2f})"
    )
    if done.given.layout.kind.endswith("gathers"):
        summary.warnings.append(
            "these look like unstacked gathers, for which the convolutional model holds only"
            " roughly"
        )
    if low < POOR:
        cause = "is predicted poorly" if holdout.correlation < POOR else "proves little"
        summary.warnings.append(
            f"the hidden band {cause}: the new low frequencies are a guess,"
            " however plausible they look"
        )
    summary.figures = {
        "crossover_hz": crossover,
        "replaced_below_hz": _replaced(done, summary),
        "phase_degrees": _phase(done, summary),
        "added_share": _added(done, summary),
        "logged_ms": _logged(done, summary),
        "holdout_correlation": holdout.correlation,
        "holdout_interval": [low, high],
        "holdout_without_wells": holdout.without_wells,
        "holdout_by_distance": _by_distance(done, summary),
        "inversion_by_band": _by_band(done),
        "velocity": _velocity(done, summary),
        "wells": [_well(done, n, summary) for n in range(len(prepared.ties))],
        "traces": traces,
        "layout": done.given.layout.kind,
    }
    return summary


def _replaced(done: "Expanded", summary: Summary) -> float:
    spoiled = done.prepared.model.wavelet.spoiled
    if spoiled > LOW_BAND[1] * done.prepared.wavelet.crossover:
        summary.notes.append(
            f"under {spoiled:.1f} Hz the traces do not tie, so that band is replaced too"
        )
    return spoiled


def _phase(done: "Expanded", summary: Summary) -> float:
    prepared = done.prepared
    degrees, tied = float(np.degrees(prepared.phase)), [tie for tie in prepared.ties if tie.tied]
    source = "by the wells" if tied else "by assumption, as no well ties"
    if prepared.ties:
        source = source if done.settings.tie and done.settings.phase is None else "as given"
        summary.notes.append(f"the survey's phase is {degrees:+.0f} degrees, {source}")
    for tie in (tie for tie in tied if not tie.agrees):
        summary.warnings.append(
            f"{tie.well.name}: it ties at {np.degrees(tie.phase):+.0f} degrees, and disagrees"
            " with the survey's phase; check it, or give --phase"
        )
    return degrees


def _added(done: "Expanded", summary: Summary) -> float:
    if (share := done.prepared.holdout.added) < LITTLE:
        summary.notes.append(
            f"little can be predicted, so little is added: {share:.0%} of the full level"
        )
    return share


def _logged(done: "Expanded", summary: Summary) -> list[float] | None:
    """The earliest and the latest time that a log covers."""
    covered = [np.flatnonzero(logs.covered) for logs in done.prepared.logs.values()]
    if not any(map(len, covered)):
        return None
    times = done.panel.start + done.panel.survey.interval * np.concatenate(covered)
    top, bottom = (1e3 * np.array([times.min(), times.max()])).round(3).tolist()
    if np.ptp(np.concatenate(covered)) < done.panel.count - 1:
        summary.notes.append(
            f"the logs reach from {top:g} to {bottom:g} ms; above and below them, the impedance"
            " is extrapolated and the wells add no low band"
        )
    return [top, bottom]


def _by_distance(done: "Expanded", summary: Summary) -> list[Report]:
    """From the nearest well, as far out as the section reaches."""
    if not (measured := list(zip(*done.trust_by_distance))):
        return []
    told = ", ".join(f"{trust:.2f} at {distance}" for distance, trust in measured)
    summary.notes.append(f"by traces from the nearest well, the correlation is {told}")
    return [{"traces_from_well": away, "correlation": trust} for away, trust in measured]


def _by_band(done: "Expanded") -> list[Report]:
    model = done.prepared.model
    gains = gain(model.skill) if model.guided else np.ones(len(BANDS))
    hertz = np.multiply(BANDS, model.wavelet.crossover)
    return [
        {"hz": middle, "correlation": trust, "gain": added}
        for middle, trust, added in zip(hertz, model.skill, gains)
    ]


def _velocity(done: "Expanded", summary: Summary) -> Report | None:
    if not (velocity := done.prepared.velocity):
        return None
    summary.notes.append(
        f"velocities are taken as {velocity.kind} ones; before calibration their trend of"
        f" impedance misses the wells' by {velocity.misfit:.1%}"
    )
    return {"kind": velocity.kind, "misfit": velocity.misfit}


def _well(done: "Expanded", index: int, summary: Summary) -> Report:
    """One well's figures; its note and any warning go to `summary`."""
    tie, q = done.prepared.ties[index], against_log(done.volume, done.prepared, index).q
    trace = done.panel.grid[tie.well.cell] + 1
    shift_ms, degrees = 1e3 * tie.shift, np.degrees(tie.phase)
    times = done.panel.start + done.panel.survey.interval * np.flatnonzero(tie.window)
    window = (1e3 * times[[0, -1]]).round(3).tolist() if len(times) else [np.nan, np.nan]
    used = index in done.prepared.carriers
    figures: Report = {
        "file": tie.well.name,
        "trace": trace,
        "tied": tie.tied,
        "used": used,
        "tie_correlation": tie.correlation,
        "tie_window_ms": window,
        "shift_ms": shift_ms,
        "stretch": tie.stretch,
        "phase_degrees": degrees,
        "reversed_polarity": bool(abs(tie.phase) > np.pi / 2),
        "agrees_in_phase": tie.agrees,
        "nearness": done.prepared.carriers[index].nearness if used else np.nan,
        "q": q,
    }
    note = (
        f"{tie.well.name} at trace {trace}: tie {tie.correlation:.2f}"
        f" from {window[0]:g} to {window[1]:g} ms (shift {shift_ms:+.0f} ms,"
        f" stretch {tie.stretch:+.1%}, phase {degrees:+.0f} degrees); Q {q:+.2f}"
    )
    if len(done.prepared.ties) > 1:
        blind = against_log(done.volume, done.prepared, index, leave_out=True)
        figures |= {"left_out_correlation": blind.correlation, "left_out_q": blind.q}
        note += f"; left out, its low band is predicted at {blind.correlation:.2f}"
    summary.notes.append(note)
    if not tie.tied:
        fate = "it is used at its own times" if used else "it is not used (--no-tie would use it)"
        summary.warnings.append(
            f"{tie.well.name}: not tied, as wrong logs match as well; {fate}."
            " Check its place and times"
        )
    elif tie.correlation < POOR:
        summary.warnings.append(
            f"{tie.well.name}: the tie is poor; check the well's place and start time,"
            " or give --tie-window"
        )
    return figures
