"""Ponds against a closed form and against SWMM."""

import tempfile
from pathlib import Path

import numpy as np
from scipy.integrate import solve_ivp

import overland
from support import markdown_table

INFLOW = [(0, 0.05), (600, 0.4), (1200, 0.8), (1800, 0.3), (2700, 0.0)]
SWMM_FILE = """
[OPTIONS]
FLOW_UNITS CMS
FLOW_ROUTING DYNWAVE
START_DATE 01/01/2020
END_DATE 01/01/2020
END_TIME 03:00:00
ROUTING_STEP 0.5
VARIABLE_STEP 0
[STORAGE]
pond 0 3 0 TABULAR shape 0 0
[OUTFALLS]
low -5 FREE NO
high -5 FREE NO
[ORIFICES]
orifice pond low SIDE 0.1 0.61 NO 0
[WEIRS]
weir pond high TRANSVERSE 1.4 1.84 NO 0 0 NO
[XSECTIONS]
orifice CIRCULAR 0.3 0 0 0
weir RECT_OPEN 1.6 1.2 0 0
[CURVES]
shape STORAGE 0 300
shape 1 600
shape 3 900
[INFLOWS]
pond FLOW storm FLOW 1 1
[TIMESERIES]
"""


def linear_reservoir_error():
    """The greatest error, over the peak, as a pool with V = k Q fills for 30 min and drains."""
    k, inflow, span = 1000.0, 0.1, 1800.0
    pond = {"type": "pond", "stage_area": [[0, 100], [2, 100]], "rating": [[0, 0], [2, 0.2]]}
    pond["inflow"] = [(0, inflow), (span, 0)]
    result = overland.Model(run={"duration": 7200}, surfaces={"pond": pond}).run()
    filled = inflow * (1 - np.exp(-np.minimum(result.time, span) / k))
    exact = filled * np.exp(-np.maximum(result.time - span, 0) / k)
    return np.abs(result.discharge - exact).max() / exact.max()


def against_swmm():
    """The peak outflow and stage of a pond with an orifice and a weir: ours, and SWMM's."""
    import pyswmm

    pond = {
        "type": "pond",
        "stage_area": [[0, 300], [1, 600], [3, 900]],
        "orifices": [{"invert": 0.1, "diameter": 0.3}],
        "weirs": [{"crest": 1.4, "length": 1.2}],
        "inflow": INFLOW,
    }
    result = overland.Model(run={"duration": "3 h"}, surfaces={"pond": pond}).run()
    ends = [time - 0.1 for time, _ in INFLOW[1:]] + [10800]
    rows = [
        f"storm {time / 3600:.7f} {rate}"
        for (start, rate), end in zip(INFLOW, ends, strict=True)
        for time in (start, end)
    ]
    with tempfile.TemporaryDirectory() as folder:
        (file := Path(folder, "pond.inp")).write_text(SWMM_FILE + "\n".join(rows))
        with pyswmm.Simulation(str(file)) as swmm:
            node = pyswmm.Nodes(swmm)["pond"]
            theirs = np.max([(node.total_outflow, node.depth) for _ in swmm], axis=0)
    return (result.peak_discharge, result.surfaces["pond"].peak_stage), tuple(theirs)


def routed_apart(result):
    """The outlet's hydrograph, with the pond of a run routed by SciPy from its feeders' flows."""
    model, time = result.model, result.time
    pond, rain = model.surfaces["pond"], result.rain
    stages, areas = np.array(pond.stage_area).T
    top, side = result.hydrographs["swale"], result.hydrographs["bank"]

    def outflow(stage):
        return sum(outlet.discharge(stage) for outlet in (*pond.orifices, *pond.weirs))

    def rise(now, stage):
        wet = np.interp(stage, stages, areas)
        crossing = np.interp(now, time, side) + (rain.at(now) - pond.seepage) * (areas[-1] - wet)
        gain = np.interp(now, time, top) + (rain.at(now) - pond.seepage) * wet
        return (gain + np.maximum(crossing, 0) - outflow(stage)) / wet

    stage = solve_ivp(rise, (0, time[-1]), stages[:1], t_eval=time, max_step=20).y[0]
    released = outflow(stage)
    steps = np.column_stack((time[:-1], (released[1:] + released[:-1]) / 2))
    ditch = {**model.surfaces["ditch"].to_keys(), "inflow": steps}
    return model.replace({"surfaces": {"ditch": ditch}}).run().discharge


def main():
    (flow, stage), (swmm_flow, swmm_stage) = against_swmm()
    print("## Ponds\n")
    rows = [
        (
            "A linear reservoir, greatest error",
            f"{linear_reservoir_error():.1e} of the peak",
            "0.1%",
        ),
        ("Peak outflow, against SWMM", f"{flow / swmm_flow - 1:+.2%}", "1%"),
        ("Peak stage, against SWMM", f"{stage / swmm_stage - 1:+.2%}", "1%"),
    ]
    print(markdown_table(("Case", "Result", "Target"), rows))
    print("\nSWMM routes a storage unit with a round orifice and a weir, in steps of 0.5 s.")
