"""What a Solver that routes storms promises."""

import math

import numpy as np

from overland.core.solver import Solver
from overland.core.surface import Surface
from overland.routing.simulation import Simulation
from overland.testing import storms
from overland.testing.declaration import require_declared
from overland.testing.storms import LENGTH, RAIN, RAIN_BEGINS, RAIN_ENDS, WIDTH
from overland.testing.verdict import checking, require, require_close


def check_solver(solver: Solver, *, balance_error: float = storms.ROUND_OFF) -> None:
    """Check a routing solver against a closed form, on a network, and when it is stepped in parts.

    `balance_error` is the fraction of the water that it may make or lose.
    """
    with checking(solver):
        require_declared(solver, Solver)
        for fed in (False, True):
            x, edges = solver.grid(Surface.coerce(storms.plane()), fed=fed)
            require(len(edges) == len(x) + 1, "a grid needs one more edge than it has cells.")
            require_close(edges[[0, -1]], [0, LENGTH], 1e-12, "an end of the grid")
            require(np.diff(edges) > 0, "the edges of a grid must rise.")
            require((edges[:-1] <= x) & (x <= edges[1:]), "each x of a grid must lie in its cell.")
        _require_rising_limb(solver, balance_error)
        _require_soil(solver, balance_error)
        _require_network(solver, balance_error)
        _require_restart(solver)


def _require_rising_limb(solver: Solver, balance_error: float) -> None:
    """On a steep plane, q = min(α (i t)^(5/3), i L) until the rain ends."""
    model = storms.storm({"hill": storms.plane()}, solver=solver)
    result = storms.route(model, balance_error)
    raining = result.time <= RAIN_ENDS
    depth = RAIN * np.maximum(result.time[raining] - RAIN_BEGINS, 0)
    rising = math.sqrt(storms.SLOPE) / storms.MANNING_N * depth ** (5 / 3)
    expected = WIDTH * np.minimum(rising, RAIN * LENGTH)
    require_close(
        result.discharge[raining],
        expected,
        0.1,
        "the discharge from a plane, in samples.discharge,",
    )
    require_close(result.discharge[raining][-1], expected[-1], 0.005, "the steady discharge")
    require(result.discharge[-1] < 0.05 * expected[-1], "a plane does not drain after the rain.")

    simulation = Simulation(model)
    simulation.advance(RAIN_ENDS)
    ledger = simulation.reaches["hill"].ledger
    require(
        ledger["peak"].item() > 0.9 * expected[-1] and ledger["peak_time"].item() > RAIN_BEGINS,
        'the peak is not recorded. Call record_discharge after each step, or set ledger["peak"] '
        'and ledger["peak_time"].',
    )

    # The end stays where it was, since a solver's steps may depend on it.
    seldom = model.run(times=np.append(result.time[::7], result.time[-1])).discharge[:-1]
    require_close(seldom, result.discharge[::7], 1e-3, "with fewer output times, the discharge")
    simulation, stepped = Simulation(model), []
    for time in result.time[::7].tolist():
        simulation.advance(time)
        stepped.append(simulation.discharge)
    require_close(stepped, seldom, 0.03, 'when stepped in parts, ledger["discharge"]')


def _require_soil(solver: Solver, balance_error: float) -> None:
    """A soil that takes a quarter of the rain leaves three quarters to run off."""
    soil = {"type": "constant", "rate": RAIN / 4}
    model = storms.storm({"hill": storms.plane(infiltration=soil)}, solver=solver)
    result = storms.route(model, balance_error)
    require(
        result.balance.infiltration > 0,
        "the router ignores the soil. Call take_losses after each step, which takes the water out "
        'of reach.area and adds it to ledger["infiltration"].',
    )
    steady = result.discharge[result.time < RAIN_ENDS][-1]
    require_close(steady, 0.75 * RAIN * LENGTH * WIDTH, 0.01, "the discharge over a soil")


def _require_restart(solver: Solver) -> None:
    model = storms.storm({"hill": storms.plane()}, solver=solver)
    first, second = Simulation(model), Simulation(model)
    first.advance(RAIN_BEGINS + 60)
    second.restore(first.state())
    for simulation in (first, second):
        simulation.advance(RAIN_BEGINS + 120)
    require(
        second.discharge == first.discharge,
        "a restored run differs. Keep all that the router remembers in arrays from reach.keep.",
    )


def _require_network(solver: Solver, balance_error: float) -> None:
    """Every way in and out at once, against sums by hand."""
    inflow, soil = 1e-3, {"type": "constant", "rate": RAIN / 4}
    surfaces = {
        "top": storms.plane(to="foot", interception=1e-3, depression_storage=2e-3),
        "foot": storms.plane(along="ditch", infiltration=soil),
        "ditch": storms.channel(inflow=[(0, 0), (RAIN_BEGINS, inflow), (RAIN_ENDS, 0)]),
    }
    result = storms.route(storms.storm(surfaces, solver=solver), balance_error)
    balance, area, span = result.balance, LENGTH * WIDTH, RAIN_ENDS - RAIN_BEGINS
    steady = RAIN * (result.area - area / 4) + inflow
    outflow = float((result.discharge[1:] + result.discharge[:-1]) @ np.diff(result.time)) / 2
    for found, expected, tolerance, what in (
        (
            balance.rain,
            RAIN * span * result.area,
            1e-9,
            'ledger["rain"], which record_step adds to,',
        ),
        (balance.inflow, inflow * span, 1e-9, 'ledger["inflow"], which record_step adds to,'),
        (balance.interception, 1e-3 * area, 1e-6, "the volume intercepted, which intercept gives,"),
        (balance.depression_storage, 2e-3 * area, 0.01, "reach.held, which take_losses fills,"),
        (balance.outflow, outflow, 0.01, 'ledger["outflow"], which record_step adds to,'),
        (result.discharge[result.time < RAIN_ENDS][-1], steady, 0.01, "a network's discharge"),
    ):
        require_close(found, expected, tolerance, what)
