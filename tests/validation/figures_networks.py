"""The numerical error of default settings on random networks, and whether the check tells of it."""

import math
import warnings
from concurrent.futures import ProcessPoolExecutor

import numpy as np

import overland
from support import MM_H, markdown_table

SEEDS = range(3000, 4000)  # those below guided the choice of cells and steps


def random_network(seed):
    """Up to seven surfaces under one to five bursts. Most have soils, and a quarter start wet."""
    rng = np.random.default_rng(seed)

    def spread(low, high):
        return math.exp(rng.uniform(math.log(low), math.log(high)))

    def pick(*options):
        return options[rng.integers(len(options))]

    def soil():
        rate, drive = spread(1, 60) * MM_H, spread(0.03, 0.3)
        pores = {"porosity": 0.45, "saturation": rng.uniform(0.1, 0.7), "cv": pick(0, 0.8)}
        return pick(
            None,
            {"type": "constant", "rate": rate},
            {"type": "green-ampt", "conductivity": rate / 2, "suction": drive, "deficit": 0.25},
            {"type": "horton", "initial_rate": 3 * rate, "final_rate": rate / 2, "decay": 2e-3},
            {"type": "parlange", "conductivity": rate / 2, "capillary_drive": drive, **pores},
        )

    def hillslope():
        length, width = spread(5, 200), spread(10, 200)
        friction = pick(
            {"type": "manning", "n": spread(0.015, 0.3)},
            {"type": "chezy", "c": spread(2, 30)},
            {"type": "laminar-turbulent", "k": spread(50, 5000)},
        )
        return pick(
            {"type": "plane", "length": length, "width": width},
            {"type": "plane", "length": length, "width": width},
            {"type": "converging", "radius": length, "angle": 1, "convergence": spread(0.05, 0.6)},
        ) | {
            "slope": spread(0.005, 0.3),
            "friction": friction,
            "infiltration": soil(),
            "interception": pick(0, spread(2e-4, 2e-3)),
            "depression_storage": pick(0, 0, spread(2e-4, 2e-3)),
        }

    def channel():
        return {
            "type": "channel",
            "length": spread(30, 800),
            "bottom_width": pick(0, spread(0.3, 4), spread(0.3, 4)),
            "side_slopes": [spread(0.5, 5), spread(0.5, 5)],
            "slope": spread(0.003, 0.06),
            "friction": {"type": "manning", "n": spread(0.02, 0.08)},
            "infiltration": soil(),
        }

    count = rng.integers(1, 8)
    channels = rng.integers(0, count // 2 + 1)
    surfaces = {}
    for index in range(count):
        surface = surfaces[f"s{index}"] = channel() if index < channels else hillslope()
        if index:
            below = rng.integers(index)
            surface[pick("to", "along") if below < channels <= index else "to"] = f"s{below}"
    ends = np.cumsum([60 * round(spread(3, 20)) for _ in range(rng.integers(1, 6))])
    steps = [(start, spread(10, 150) * MM_H) for start in (0, *ends[:-1])]
    wet_start = pick(0, 0, 0, spread(0.5, 20) * MM_H)
    return overland.Model(
        run={"duration": ends[-1] + 1800, "output_interval": 10, "initial_runoff": wet_start},
        rain=[*steps, (ends[-1], 0)],
        surfaces=surfaces,
    )


def refined(model, doublings):
    solver = model.solver
    for _ in range(doublings):
        solver = solver.refined()
    return model.replace({"solver": solver}).run()


def difference(result, exact):
    pairs = [(own.balance.outflow, own.peak_discharge) for own in (result, exact)]
    return max(abs(a - b) / (b or a or 1) for a, b in zip(*pairs, strict=True))


def converged(model, result):
    """A run four times finer, or eight times if that one differs from `result` by over 0.5%."""
    finer = refined(model, 2)
    return finer if difference(result, finer) < 0.005 else refined(model, 3)


def errors(seed):
    """The larger relative error of volume and peak, that which the check gave, and the volume."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", overland.OverlandWarning)
        model = random_network(seed)
        result = model.run(check=True)
        exact = converged(model, result)
    return difference(result, exact), result.numerical_error, exact.balance.outflow


def main():
    print("## Random networks\n")
    print(
        "1,000 seeded networks of up to seven planes, cones and channels, most with soils and a "
        "quarter with a wet start, are run at default settings. The error is the larger of those "
        "in volume and peak, against a run with cells and steps four times finer, or eight "
        "times where the error passes 0.5%. That is "
        "Overland's own answer, so it measures the numerical error and no other. None of these "
        "networks had a part in choosing the defaults.\n"
    )
    with ProcessPoolExecutor() as pool:
        error, checked, volume = np.array(list(pool.map(errors, SEEDS, chunksize=5))).T
    poor = error > 0.02
    rows = [
        ("Networks from which water flows", f"{np.sum(volume > 0)}", ""),
        ("Their median error", f"{np.median(error[volume > 0]):.3%}", ""),
        ("Within 1%", f"{np.sum(error <= 0.01)}", "990"),
        ("Over 2%", f"{poor.sum()}", ""),
        ("Of those, warned of by the check", f"{np.sum(checked[poor] > 0.01)}", "all"),
        ("The largest error", f"{error.max():.1%}", ""),
    ]
    print(markdown_table(("Figure", "Measured", "Target"), rows))
