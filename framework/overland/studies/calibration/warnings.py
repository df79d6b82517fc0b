"""What a user should be told about a fit."""

from overland.base.errors import OverlandWarning, listing
from overland.studies.calibration.search import Outcome
from overland.studies.calibration.study import Study
from overland.studies.calibration.unknowns import Unknown

_NEAR_A_BOUND = 1e-3
_POOR_NSE = 0.5


class CalibrationWarning(OverlandWarning):
    """A fitted value should not be taken at its word."""


def at_bounds(study: Study, outcome: Outcome) -> dict[str, str]:
    """The unknowns that ended on a bound, each with "lower" or "upper"."""
    places = zip(study.free, study.point_of(outcome.values), strict=True)
    return {
        unknown.label: "lower" if place < 0.5 else "upper"
        for unknown, place in places
        if min(place, 1 - place) < _NEAR_A_BOUND
    }


def undetermined(study: Study, outcome: Outcome) -> dict[str, str]:
    """The unknowns that the data cannot fix, each with the reason and a remedy."""
    reasons = {unknown.label: _doubt(unknown, outcome) for unknown in study.free}
    return {label: reason for label, reason in reasons.items() if reason}


def _doubt(unknown: Unknown, outcome: Outcome) -> str:
    errors, correlations, unresolved = outcome.uncertainty
    if partners := unresolved.get(unknown.label):
        return f"a change in it is undone by one in {listing(partners)}. Hold one of them."
    if unknown.label in unresolved:
        return (
            "near this value the hydrograph hardly responds to it, beside the solver's own error. "
            "Hold it, add a storm, or raise solver.cells if they are few."
        )
    error, value = errors[unknown.label], outcome.values[unknown.label]
    if unknown.low > 0 and error > value / 2:
        size = f"{error / value:,.0%} of its value"
    elif 4 * error > unknown.high - unknown.low:
        size = "over a quarter of its range"
    else:
        return ""
    related = [
        k for k, r in correlations[unknown.label].items() if k != unknown.label and r * r > 0.9
    ]
    trade = f", and it trades off against {listing(related)}" if related else ""
    return f"its standard error is {size}{trade}. Hold it, or add a storm."


def warnings_on(study: Study, outcome: Outcome, nse: float | None) -> list[CalibrationWarning]:
    doubts = undetermined(study, outcome)
    sentences = [f"The data cannot fix {label}: {reason}" for label, reason in doubts.items()]
    sentences += [
        f"{label} ended at its {side} bound. Widen the bounds, if values beyond are plausible."
        for label, side in at_bounds(study, outcome).items()
    ]
    if not outcome.converged:
        sentences.append(
            f"The '{study.settings.calibrator.name}' search did not converge in "
            f"{outcome.evaluations:,} evaluations. These are the best values that it met."
        )
    if outcome.failures:
        sentences.append(
            f"The model could not be run in {len(outcome.failures):,} of the "
            f"{outcome.evaluations:,} trials, which counted as bad fits. "
            f"The first was {outcome.failures[0]}"
        )
    if nse is not None and nse < _POOR_NSE:
        sentences.append(
            f"The best fit is poor (NSE {nse:.2f}). Look at its plot, and check the bounds, and "
            "the units and clock of the records."
        )
    return [CalibrationWarning(sentence) for sentence in sentences]
