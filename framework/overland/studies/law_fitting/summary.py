"""The summary of a fit."""

from collections.abc import Iterator

from overland.files.display import Display, figures
from overland.files.summary import Row, SummaryTable
from overland.studies.law_fitting.fit_data import FitData


def fit_tables(result: FitData, display: Display) -> list[SummaryTable]:
    terms = [
        (name, f"{value:.4g}", "none" if error is None else f"{error:.3g}")
        for name, (value, error) in result.terms.items()
    ]
    return [
        SummaryTable("Fit", list(_overview(result, display))),
        SummaryTable("Terms", terms, (f"Term of log({result.of})", "Estimate", "Standard error")),
    ]


def _overview(result: FitData, display: Display) -> Iterator[Row]:
    flows = result.measurements
    concentrated = int(flows.concentrated.sum())
    yield "Flows", f"{len(flows)}: {concentrated} concentrated, {len(flows) - concentrated} sheet"
    for bottom in result.bottoms:
        level, error = (display.text(v, "depth") for v in (bottom.level, bottom.standard_error))
        yield "Effective bottom", f"{level} ± {error} at a slope of {100 * bottom.slope:.4g}%"
    net = ", less the bare bed" if flows.bare_f.any() else ""
    for label, values, remark in (
        ("Reynolds number", flows.reynolds, ""),
        ("Froude number", flows.froude, ""),
        ("f", flows.f, net),
        ("n", flows.n, net),
    ):
        span = f"{figures(values.min())} to {figures(values.max())}"
        yield label, f"{span}, mean {figures(values.mean())}{remark}"
    yield "Fit", f"{result.equation}, in SI, by {result.method.replace('-', ' ')}"
    if len(result.terms) > 1:
        yield "r²", f"{result.r_squared:.3f}"
    if result.standard_error is not None:
        factor = figures(10**result.standard_error)
        yield "Standard error", f"{result.standard_error:.3g} in log({result.of}): × or ÷ {factor}"
