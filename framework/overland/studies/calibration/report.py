"""A calibration as tables for a person, and as plain values for a script."""

from collections.abc import Mapping
from typing import Any, Protocol

from overland.files.display import Display, discharge_quantity, figures
from overland.files.summary import SummaryTable
from overland.routing.result import Result
from overland.studies.calibration.calibration_data import CalibrationData, mean_of
from overland.studies.calibration.display_units import Shown
from overland.studies.calibration.study import Study
from overland.studies.calibration.t_test import TTest

Rows = list[tuple[str, ...]]


class Separate(Protocol):
    """What is read here of SeparateFits, which imports this module."""

    @property
    def fits(self) -> Mapping[str, CalibrationData]: ...
    @property
    def mean(self) -> dict[str, float]: ...
    @property
    def deviation(self) -> dict[str, float]: ...


def summary(fit: CalibrationData, study: Study) -> dict[str, Any]:
    return {
        "parameters": fit.parameters,
        "objective": fit.objective,
        "nse": fit.nse,
        "kge": fit.kge,
        "evaluations": fit.evaluations,
        "converged": fit.converged,
        "calibrator": study.settings.calibrator.name,
        "fitted_to": study.quantity,
        "objective_name": study.settings.objective,
        "standard_errors": fit.standard_errors,
        "intervals": fit.intervals,
        "correlations": fit.correlations,
        "at_bound": fit.at_bound,
        "undetermined": fit.undetermined,
        "events": {name: scores(result) for name, result in fit.results.items()},
        "warnings": fit.warnings,
    }


def separate_summary(separate: Separate, studies: Mapping[str, Study]) -> dict[str, Any]:
    fits = separate.fits.values()
    is_one_measure = len({study.settings.objective for study in studies.values()}) == 1
    return {
        "parameters": separate.mean,
        "deviations": separate.deviation,
        "objective": mean_of(fit.objective for fit in fits) if is_one_measure else None,
        "nse": mean_of(fit.nse for fit in fits),
        "evaluations": sum(fit.evaluations for fit in fits),
        "converged": all(fit.converged for fit in fits),
        "fits": {name: summary(fit, studies[name]) for name, fit in separate.fits.items()},
    }


def scores(result: Result) -> dict[str, float | None]:
    found = {"nse": result.nse, "kge": result.kge, "peak_m3_s": result.peak_discharge}
    return found | ({"sediment_nse": result.sediment_nse} if result.model.observed_sediment else {})


def tables(fit: CalibrationData, study: Study, units: str) -> list[SummaryTable]:
    estimates: Rows = [("", "Parameter", "Value", "Standard error", "95% interval", "Bounds", "")]
    intervals = fit.intervals
    for number, unknown in enumerate(study.unknowns, 1):
        shown, label = Shown.of(unknown, units), unknown.label
        error = fit.standard_errors[label]
        estimates.append(
            (
                str(number),
                label,
                f"{shown.number(fit.parameters[label])} {shown.suffix}",
                "" if unknown.is_held else "none" if error is None else shown.spread(error),
                " to ".join(map(shown.number, intervals[label] or ())),
                f"{shown.number(unknown.low)} to {shown.number(unknown.high)}",
                "held" if unknown.is_held else _flags(fit, label),
            )
        )
    numbers = {unknown.label: str(number) for number, unknown in enumerate(study.unknowns, 1)}
    correlations: Rows = [("Correlation", *(numbers[k].rjust(5) for k in fit.correlations))]
    for label, row in fit.correlations.items():
        correlations.append((numbers[label], *(f"{r:5.2f}" for r in row.values())))

    objective, several = study.objective, len(fit.results) > 1
    verdict = "converged" if fit.converged else "did not converge"
    totals = {objective.label: f"{figures(fit.objective)} {objective.units}"}
    for name, score in (("NSE", fit.nse), ("KGE", fit.kge)):
        totals[f"Mean {name}" if several else name] = _efficiency(score)
    if study.quantity != "discharge":
        totals["Fitted to"] = f"the {study.quantity} of sediment"
    totals["Search"] = (
        f"{study.settings.calibrator.name}: {verdict}, {fit.evaluations:,} evaluations"
    )
    return [
        _headed("Fitted values", estimates),
        _headed("Correlations", correlations if len(fit.correlations) > 1 else [()]),
        event_table("Event", fit.results if several else {}, units),
        SummaryTable("Goodness of fit", list(totals.items())),
    ]


def separate_table(separate: Separate, studies: Mapping[str, Study], units: str) -> SummaryTable:
    columns = _columns(studies, units)
    rows: Rows = [("Event", *(shown.heading for shown in columns.values()), "NSE", "")]
    for name, fit in separate.fits.items():
        cells = [_estimate(fit, shown) for shown in columns.values()]
        rows.append((name, *cells, _efficiency(fit.nse), "" if fit.converged else "not converged"))
    mean, deviation = separate.mean, separate.deviation
    means = (columns[k].number(mean[k]) if k in mean else "" for k in columns)
    rows.append(("Mean", *means, _efficiency(mean_of(f.nse for f in separate.fits.values())), ""))
    if deviation:
        spreads = (columns[k].spread(deviation[k], 4) if k in deviation else "" for k in columns)
        rows.append(("Deviation", *spreads, "", ""))
    return _headed("Separate fits", rows)


def comparison_table(
    tests: Mapping[str, TTest], groups: tuple[str, ...], studies: Mapping[str, Study], units: str
) -> SummaryTable:
    columns = _columns(studies, units)
    rows: Rows = [("Mean and deviation", *groups, "t", "p")]
    for label, test in tests.items():
        shown, pairs = columns[label], zip(test.means, test.deviations, strict=True)
        cells = (f"{shown.number(mean)} ± {shown.spread(spread, 4)}" for mean, spread in pairs)
        rows.append((shown.heading, *cells, f"{test.t:.2f}", f"{test.p:.2g}"))
    return _headed("Groups compared", rows)


def event_table(heading: str, results: Mapping[str, Result], units: str) -> SummaryTable:
    is_sampled = any(result.model.observed_sediment for result in results.values())
    rows: Rows = [(heading, "NSE", "KGE", "Peak", *["NSE of sediment"] * is_sampled)]
    for name, result in results.items():
        peak = Display(units).text(result.peak_discharge, discharge_quantity(result.peak_discharge))
        rows.append(
            (
                name,
                _efficiency(result.nse),
                _efficiency(result.kge),
                peak,
                *[_efficiency(result.sediment_nse)] * is_sampled,
            )
        )
    return _headed("Events", rows)


def loss_table(losses: Mapping[str, float], units: str) -> SummaryTable:
    rates = [(name, Display(units).text(rate, "rate")) for name, rate in losses.items()]
    return SummaryTable("Losses", rates, ("Event", "Loss from the hydrograph"))


def _headed(title: str, rows: Rows) -> SummaryTable:
    return SummaryTable(title, rows[1:], rows[0])


def _columns(studies: Mapping[str, Study], units: str) -> dict[str, Shown]:
    return {u.label: Shown.of(u, units) for study in studies.values() for u in study.unknowns}


def _estimate(fit: CalibrationData, shown: Shown) -> str:
    if (label := shown.unknown.label) not in fit.parameters:
        return ""
    error, flags = fit.standard_errors[label], _flags(fit, label)
    text = shown.number(fit.parameters[label]) + (f" ± {shown.spread(error)}" if error else "")
    return f"{text} ({flags})" if flags else text


def _flags(fit: CalibrationData, label: str) -> str:
    flags = (("at a bound", fit.at_bound), ("not fixed by the data", fit.undetermined))
    return ", ".join(words for words, labels in flags if label in labels)


def _efficiency(score: float | None) -> str:
    return "none" if score is None else f"{score:.3f}"
