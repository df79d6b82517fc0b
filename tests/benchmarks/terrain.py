"""Delineating a large DEM and routing a storm on a real one, against Landlab."""

import os
import tempfile
import time
from pathlib import Path

import numpy as np

import overland
from benchmarks.processes import measured_apart
from benchmarks.timing import best_times
from support import MM_H, markdown_table, outside_data
from synthetic_terrain import rough_valley, write_dem

SIZES, LANDLAB_SIZE = (500, 1000, 2000), 1000
RAIN, RAIN_ENDS, DURATION, ROUGHNESS = 30 * MM_H, 3600, 4 * 3600, 0.06


def delineated(file):
    """The CPU time once the libraries are loaded, and the share of the grid in the basin."""
    small = write_dem(Path(file).with_name("small.tif"), rough_valley(50), 2.0)
    overland.delineate(small)
    times = []
    for _ in range(2):
        began = time.process_time()
        basin = overland.delineate(file)
        times.append(time.process_time() - began)
        share = basin.area / 4 / np.prod(basin.layout.dem.shape)
        del basin
    return min(times), share


def accumulated_by_landlab(size):
    from landlab import RasterModelGrid
    from landlab.components import FlowAccumulator

    heights = rough_valley(size)
    began = time.process_time()
    grid = RasterModelGrid(heights.shape, xy_spacing=2.0)
    grid.add_field("topographic__elevation", heights.astype(float).ravel(), at="node")
    finder = "DepressionFinderAndRouter"
    FlowAccumulator(grid, flow_director="D8", depression_finder=finder).run_one_step()
    return time.process_time() - began


def delineation():
    theirs, their_memory = measured_apart(__name__, "accumulated_by_landlab", LANDLAB_SIZE)
    their_pace, rows = theirs / LANDLAB_SIZE**2, []
    with tempfile.TemporaryDirectory() as folder:
        for size in SIZES:
            file = write_dem(Path(folder, "dem.tif"), rough_valley(size), 2.0)
            (ours, share), memory = measured_apart(__name__, "delineated", str(file))
            pace = ours / size**2
            name = f"Overland, {size**2:,} ({share:.0%} in the basin)"
            rows.append(
                (
                    name,
                    f"{ours:.2f}",
                    f"{1e6 * pace:.2f}",
                    f"{their_pace / pace:.0f}",
                    f"{memory:.0f}",
                )
            )
    name = f"Landlab, {LANDLAB_SIZE**2:,}"
    rows.append((name, f"{theirs:.1f}", f"{1e6 * their_pace:.1f}", 1, f"{their_memory:.0f}"))
    print(
        "A synthetic valley with pits. Overland's time is that of `delineate`, from the file to "
        "the model. Landlab's `FlowAccumulator` and `DepressionFinderAndRouter` find only the "
        "drainage areas. The memory is the peak of the whole process.\n"
    )
    print(markdown_table(("Cells", "CPU (s)", "µs a cell", "Times as fast", "Memory (MB)"), rows))


def flooded_by_landlab(file, outlet):
    """The peak discharge. The outlet is the one open node, and all that flows into it counts."""
    from landlab import RasterModelGrid
    from landlab.components import OverlandFlow

    heights = np.loadtxt(file, skiprows=5)[::-1]
    grid = RasterModelGrid(heights.shape, xy_spacing=30.0, xy_of_lower_left=(15, 15))
    ground = grid.add_field("topographic__elevation", heights.ravel(), at="node")
    grid.add_full("surface_water__depth", 1e-12, at="node")
    grid.set_closed_boundaries_at_grid_edges(True, True, True, True)
    grid.set_nodata_nodes_to_closed(ground, -9999)
    node = grid.find_nearest_node(outlet)
    grid.status_at_node[node] = grid.BC_NODE_IS_FIXED_VALUE
    flow = OverlandFlow(grid, mannings_n=ROUGHNESS, steep_slopes=True)
    links, inward = grid.links_at_node[node], grid.link_dirs_at_node[node]
    now = peak = 0.0
    while now < DURATION:
        flow.rainfall_intensity = RAIN if now < RAIN_ENDS else 0.0
        step = min(flow.calc_time_step(), 30.0)
        flow.overland_flow(step)
        now += step
        peak = max(peak, 30 * grid.at_link["surface_water__discharge"][links] @ inward)
    return peak


def spring_creek():
    file = outside_data("terrain", "spring-creek", "dem.asc")
    settings = {"run": {"duration": DURATION}, "rain": {"steps": [[0, RAIN], [RAIN_ENDS, 0]]}}
    basin = overland.delineate(file, settings=settings)
    peaks = {}
    times = best_times(
        {
            "Overland": lambda: peaks.update(Overland=basin.model.run().peak_discharge),
            "Landlab": lambda: peaks.update(Landlab=flooded_by_landlab(file, basin.outlet)),
        },
        rounds=2,
        spell=2,
    )
    print(
        f"\nSpring Creek, Colorado (from Landlab, MIT) drains {basin.area / 1e6:.0f} km² in cells "
        "of 30 m. It gets 30 mm of rain in an hour, and is routed for four. Overland has its "
        f"default {len(basin.areas)} surfaces and its default cells. Landlab's `OverlandFlow` "
        "solves fuller equations on every cell, with the hillslopes' n and no channels, so the "
        "peaks need not agree.\n"
    )
    rows = [
        (name, f"{spent:.2f}", f"{times['Landlab'] / spent:.0f}", f"{peaks[name]:.0f}")
        for name, spent in times.items()
    ]
    print(markdown_table(("Program", "Time (s)", "Times as fast", "Peak (m³/s)"), rows))


def main():
    print("## Terrain\n")
    delineation()
    if os.environ.get("OVERLAND_TEST_DATA"):
        spring_creek()
    else:
        print("\nThe real basin is left out, because OVERLAND_TEST_DATA is not set.")
