"""A model of planes and channels as chains of conduits, under SWMM's dynamic wave."""

import tempfile
from pathlib import Path
from typing import NamedTuple

import numpy as np

HEIGHT = 5.0  # m, of every conduit and junction


class Settings(NamedTuple):
    conduits: int
    """On each surface."""
    step: float
    """The longest, s."""
    damping: str
    normal_flow: str


def hydrograph(model, settings):
    """The outflow at the model's output times."""
    from swmm.toolkit import shared_enum, solver

    times = model.settings.output_times()
    with tempfile.TemporaryDirectory() as folder:
        files = [str(Path(folder, f"model.{suffix}")) for suffix in ("inp", "rpt", "out")]
        Path(files[0]).write_text(input_text(model, settings))
        solver.swmm_open(*files)
        solver.swmm_start(False)
        last, discharge = len(model.surfaces) * settings.conduits - 1, [0.0]
        outlet = model.surfaces[model.outlet]
        for _ in times[1:]:
            solver.swmm_stride(int(times[1]))
            flow = solver.link_get_result(last, shared_enum.LinkResult.FLOW)
            discharge.append(flow)
        solver.swmm_end()
        solver.swmm_close()
    # The rain on the last half conduit falls on the outfall, and so belongs to the outflow.
    rain = model.rainfall()[model.outlet].at(times - 1e-6) * (times > 0)
    return discharge + rain * outlet.width_at(times) * outlet.length / settings.conduits / 2


def _series(name, steps, end):
    ends = [*(steps.times[1:] - 0.01), end + 60]
    corners = zip(steps.times, ends, steps.rates, strict=True)
    return [f"{name} {time / 3600:.9f} {rate}" for *both, rate in corners for time in both]


def input_text(model, settings):
    count, end, tailwater = (
        settings.conduits,
        model.settings.duration,
        model.solver.downstream_depth,
    )
    tables = {name: [] for name in ("JUNCTIONS", "CONDUITS", "XSECTIONS", "INFLOWS", "TIMESERIES")}
    tops = {None: 0.0}
    for name in reversed(model.order):
        surface = model.surfaces[name]
        tops[name] = tops[surface.to] + surface.slope * surface.length
    for name in model.order:
        surface = model.surfaces[name]
        length, width = surface.length / count, surface.width_at(np.zeros(1))
        nodes = [f"{name}{k}" for k in range(count)] + [f"{surface.to}0" if surface.to else "out"]
        if surface.name == "plane":
            section = f"RECT_OPEN {HEIGHT} {width} 2 0"  # 2 takes away the friction of both walls
        else:
            section = f"TRAPEZOIDAL {HEIGHT} {width} {' '.join(map(str, surface.side_slopes))}"
        forcing = surface.inflow.from_start(None) if surface.inflow else model.rainfall()[name]
        tables["TIMESERIES"] += _series(name, forcing, end)
        for k, node in enumerate(nodes[:-1]):
            bed = tops[name] - surface.slope * length * k
            tables["JUNCTIONS"].append(f"{node} {bed} {HEIGHT} {max((tailwater or 0) - bed, 0)}")
            tables["CONDUITS"].append(
                f"c{node} {node} {nodes[k + 1]} {length} {surface.friction.n} 0 0"
            )
            tables["XSECTIONS"].append(f"c{node} {section}")
            share = (k == 0) if surface.inflow else width * length * (1 if k else 0.5)
            if share and forcing.rates.any():
                tables["INFLOWS"].append(f"{node} FLOW {name} FLOW 1 {float(share)}")
    options = [
        "FLOW_UNITS CMS",
        "FLOW_ROUTING DYNWAVE",
        "START_DATE 01/01/2000",
        "END_DATE 01/01/2000",
        f"END_TIME {int(end // 3600)}:{int(end % 3600 // 60)}:30",
        f"ROUTING_STEP {settings.step}",
        "VARIABLE_STEP 0.75",
        "MINIMUM_STEP 0.01",
        "MIN_SURFAREA 1e-4",
        "HEAD_TOLERANCE 1e-6",
        f"INERTIAL_DAMPING {settings.damping}",
        f"NORMAL_FLOW_LIMITED {settings.normal_flow}",
    ]
    outfall = f"out 0 FIXED {tailwater}" if tailwater else "out 0 FREE"
    tables = {"OPTIONS": options, "OUTFALLS": [outfall], **tables}
    return "".join(f"[{title}]\n" + "\n".join(lines) + "\n" for title, lines in tables.items())
