"""Tasks that any release can do. As a script, it does one and prints its time and peak memory."""

import itertools
import json
import sys
import time
import warnings
from pathlib import Path

import overland


def best_time(task, seconds):
    """The mean time of a call, over the best of ten spells."""
    best = float("inf")
    task()
    for _ in range(10):
        began, calls = time.perf_counter(), 0
        while time.perf_counter() - began < seconds / 10:
            task()
            calls += 1
        best = min(best, (time.perf_counter() - began) / calls)
    return best


def again(file):
    return best_time(overland.load(file).run, 2)


def with_new_roughness(file):
    model, counter = overland.load(file), itertools.count(1)
    given = {own.path: own.value for own in model.find("surfaces.*.friction.n")}

    def task():
        factor = 1 + 1e-12 * next(counter)
        model.replace({path: n * factor for path, n in given.items()}).run()

    return best_time(task, 2)


def once(file, like):
    """`like` is a small model that needs the same kernels."""
    overland.load(like).run()
    model, began = overland.load(file), time.perf_counter()
    model.run()
    return time.perf_counter() - began


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    seconds = globals()[sys.argv[1]](*sys.argv[2:])
    kilobytes = Path("/proc/self/status").read_text().partition("VmHWM:")[2].split()[0]
    print(json.dumps([seconds, int(kilobytes) / 1024]))
