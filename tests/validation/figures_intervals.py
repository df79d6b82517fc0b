"""How often the 95% intervals of a calibration hold the truth."""

import numpy as np
from scipy import signal

import overland
from framework.synthetic import BOUNDS, TRUTH, event
from support import markdown_table

# The correlation of each error with the next, and whether its size follows the flow.
NOISES = {
    "White": (0.0, False),
    "Autocorrelated": (0.8, False),
    "Proportional to the flow": (0.0, True),
    "Autocorrelated and proportional": (0.8, True),
}


def coverage(noise, fits):
    """For each parameter, in how many of some seeded fits its interval held the truth."""
    persistence, is_proportional = NOISES[noise]
    model, held = event(), np.zeros(len(TRUTH), dtype=int)
    times, exact = np.array(model.observed.discharge).T
    size = 0.1 * exact if is_proportional else 0.04 * exact.max()
    for seed in range(fits):
        shocks = np.random.default_rng(seed).normal(size=len(times) + 50)
        errors = signal.lfilter([np.sqrt(1 - persistence**2)], [1, -persistence], shocks)[50:]
        noisy = model.replace(
            {"observed.discharge": np.column_stack([times, exact + size * errors])}
        )
        intervals = overland.calibrate(noisy, BOUNDS, starts=1).intervals
        held += [bool(own) and own[0] <= TRUTH[path] <= own[1] for path, own in intervals.items()]
    return held


def main():
    print("## Confidence intervals\n")
    print(
        "Manning's n and a loss rate are fitted to a synthetic hydrograph of 61 points, 100 times "
        "with different noise. The noise is 4% of the peak, or 10% of the flow, and where it is "
        "autocorrelated each error has a correlation of 0.8 with the next. The table counts the "
        "fits whose 95% interval held the true value. The target is 88.\n"
    )
    rows = [(noise, *coverage(noise, 100)) for noise in NOISES]
    print(markdown_table(("Noise", "Manning's n", "Loss rate"), rows))
