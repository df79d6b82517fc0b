"""Pipes and divided sections against separate solutions of the same equations."""

import warnings

import numpy as np
from scipy.integrate import solve_ivp

import overland
from support import markdown_table, misfit

SLOPE, LENGTH = 0.002, 1000.0


def manning(n):
    return {"type": "manning", "n": n}


PIPE = {"type": "pipe", "diameter": 0.8, "friction": manning(0.013)}
FRICTIONS = {"friction": manning(0.035), "flood_plain_friction": manning(0.06)}
COMPOUND = {
    "type": "compound-channel",
    "bottom_width": 2,
    "side_slopes": [1, 1],
    "bank_height": 0.6,
    "flood_plain_widths": [10, 10],
    "cross_slope": 0.01,
    **FRICTIONS,
}
POINTS = [[0, 3], [0, 0.7], [10, 0.6], [10.6, 0], [12.6, 0], [13.2, 0.6], [23.2, 0.7], [23.2, 3]]
SURVEYED = {"type": "surveyed-channel", "points": POINTS, "banks": [10, 13.2], **FRICTIONS}


def parts_of_pipe(depth):
    """The area and conveyance of each part of the section."""
    angle = 2 * np.arccos(1 - depth / 0.4)
    area = 0.08 * (angle - np.sin(angle))
    return np.array([area]), np.array([area * (area / (0.4 * angle)) ** (2 / 3) / 0.013])


def parts_of_compound(depth):
    low, high = np.minimum(depth, 0.6), np.maximum(depth - 0.6, 1e-30)
    main, bed = (2 + low) * low + 3.2 * high, 2 + 2 * np.sqrt(2) * low
    rise = np.minimum(high, 0.1)
    plain, ground = 50 * rise**2 + 10 * (high - rise), np.hypot(100, 1) * rise + high - rise
    conveyances = main * (main / bed) ** (2 / 3) / 0.035, plain * (plain / ground) ** (2 / 3) / 0.06
    return np.array([main, plain, plain]), np.array([*conveyances, conveyances[1]])


# The surface, its parts, the greatest depth of interest, and a base and a peak discharge.
SECTIONS = {
    "pipe": (PIPE, parts_of_pipe, 0.7, 0.02, 0.57),
    "compound-channel": (COMPOUND, parts_of_compound, 2, 0.2, 8),
    "surveyed-channel": (SURVEYED, parts_of_compound, 2, 0.2, 8),
}


def model(surface, **tables):
    return overland.Model(
        surfaces={"reach": {"length": LENGTH, "slope": SLOPE, **surface}}, **tables
    )


def godunov(name, steps, times, cells):
    """First-order upwind, which converges to the right shocks whatever the shape of the rating."""
    _, parts, deepest, _, peak = SECTIONS[name]
    areas, conveyances = (part.sum(axis=0) for part in parts(np.linspace(1e-6, deepest, 2000)))
    areas, discharges = np.append(0, areas), np.append(0, conveyances * np.sqrt(SLOPE))
    celerity = (np.diff(discharges) / np.diff(areas))[discharges[:-1] < peak].max()
    dx, area, outflow = LENGTH / cells, np.zeros(cells), []
    clock = np.arange(0, times[-1], 0.99 * dx / celerity)
    starts, rates = np.transpose(steps)
    for inflow in rates[starts.searchsorted(clock, side="right") - 1]:
        discharge = np.interp(area, areas, discharges)
        outflow.append(discharge[-1])
        area -= clock[1] / dx * np.diff(discharge, prepend=inflow)
    return np.interp(times, clock, outflow)


def flood(name, cells=4000):
    """The misfit, the error of the peak, the rise after the peak over it, and the balance error."""
    surface, *_, base, peak = SECTIONS[name]
    steps, times = [(0, base), (1500, peak), (1800, base)], np.arange(0, 6001.0, 5)
    result = model({**surface, "inflow": steps}, run={"duration": times[-1]}).run(times=times)
    expected, falling = godunov(name, steps, times, cells), result.discharge[times > 1800]
    falling = falling[falling.argmax() :]
    return (
        misfit(result.discharge, expected),
        result.peak_discharge / expected.max() - 1,
        (falling - np.minimum.accumulate(falling)).max() / peak,
        result.balance.error,
    )


def backwater(name, discharge, depth):
    """The worst relative error of depth against dE/dx = S − S_f, with E = Y + α V² / 2g."""
    surface, parts, *_ = SECTIONS[name]

    def energy(y):
        areas, conveyances = parts(y)
        flows = discharge * conveyances / conveyances.sum()
        return y + (flows**3 / areas**2).sum() / (2 * overland.GRAVITY * discharge)

    def gradient(x, state):
        y = state[0]
        friction = (discharge / parts(y)[1].sum()) ** 2
        return [(SLOPE - friction) * 2e-7 / (energy(y + 1e-7) - energy(y - 1e-7))]

    controls = {"type": "energy", "downstream_depth": depth}
    profile = model({**surface, "inflow": discharge}, profile=controls).profile()
    exact = solve_ivp(gradient, (LENGTH, 0), [depth], rtol=1e-7, max_step=5, dense_output=True)
    return np.abs(profile.depth / exact.sol(profile.x)[0] - 1).max()


BACKWATERS = [("pipe", 0.3, 0.78), ("compound-channel", 0.9, 1.2), ("surveyed-channel", 4, 1.5)]


def main():
    warnings.simplefilter("ignore", overland.OverlandWarning)
    print("## Pipes and channel sections\n")
    print(
        "A flood of 5 minutes enters 1 km of each section. It nearly fills the pipe, and spills "
        "over the banks of the channels, so shocks form on both limbs. The reference is a "
        "first-order upwind solution on 4,000 cells, with the geometry written separately. The "
        "rebound is the greatest rise of the falling limb, as a share of the peak.\n"
    )
    rows = []
    for name in SECTIONS:
        error, peak, rebound, balance = flood(name)
        rows.append(
            [f"`{name}`", f"{error:.2%}", f"{peak:+z.2%}", f"{rebound:.2%}", f"{balance:.0e}"]
        )
    print(markdown_table(["Section", "Misfit", "Peak", "Rebound", "Balance error"], rows))
    print(
        "\nBackwater profiles are compared with an adaptive integration of the energy equation.\n"
    )
    rows = [[f"`{case[0]}`", *case[1:], f"{backwater(*case):.3%}"] for case in BACKWATERS]
    print(markdown_table(["Section", "Discharge (m³/s)", "Tailwater (m)", "Worst error"], rows))
