"""What the user should be told about a run with momentum."""

from collections.abc import Sequence

from overland import NumericalWarning, RangeWarning, Reach, listing
from overland_plugins.solvers.momentum.records import UNCONVERGED, VEDERNIKOV, notes_of


def on_convergence(reaches: Sequence[Reach]) -> list[NumericalWarning]:
    counts = {
        f"'{r.name}'": int(notes_of(r)[UNCONVERGED]) for r in reaches if notes_of(r)[UNCONVERGED]
    }
    if not counts:
        return []
    return [
        NumericalWarning(
            f"{sum(counts.values()):,} very short steps did not converge, on {listing(counts)} or "
            "upstream. No water was lost, but the flow may be wrong. Compare a run with another "
            "number of solver.cells."
        )
    ]


def on_roll_waves(reaches: Sequence[Reach]) -> list[RangeWarning]:
    unstable = sorted(
        ((notes_of(r)[VEDERNIKOV], r.name) for r in reaches if notes_of(r)[VEDERNIKOV] > 1),
        reverse=True,
    )
    if not unstable:
        return []
    where = listing(f"'{name}'" for _, name in unstable)
    return [
        RangeWarning(
            f"Roll waves can grow on {where}: the Vedernikov number reaches {unstable[0][0]:.2f}, "
            'above 1, so finer cells may give surges. Set solver.type = "diffusion" for the mean '
            "flow."
        )
    ]
