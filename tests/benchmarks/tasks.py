"""Tasks that any release can do.

As a script, it sets one up and prints an empty line. It then answers each line of input with the
time of the task and its peak memory.
"""

import itertools
import json
import sys
import time
import warnings
from pathlib import Path

import overland

SPELL = 0.05  # s


def in_spells(task):
    """A function that gives the mean time of the task over one short spell."""

    def spell():
        task()  # the rival has emptied the processor's caches
        began, calls = time.perf_counter(), 0
        while time.perf_counter() - began < SPELL:
            task()
            calls += 1
        return (time.perf_counter() - began) / calls

    spell()
    return spell


def again(file):
    return in_spells(overland.load(file).run)


def with_new_roughness(file):
    model, counter = overland.load(file), itertools.count(1)
    given = {own.path: own.value for own in model.find("surfaces.*.friction.n")}

    def task():
        factor = 1 + 1e-12 * next(counter)
        model.replace({path: n * factor for path, n in given.items()}).run()

    return in_spells(task)


def once(file, like):
    """`like` is a small model that needs the same kernels."""
    overland.load(like).run()

    def timed():
        model, began = overland.load(file), time.perf_counter()
        model.run()
        return time.perf_counter() - began

    return timed


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    timed = globals()[sys.argv[1]](*sys.argv[2:])
    print(flush=True)
    for _ in sys.stdin:
        seconds = timed()
        kilobytes = Path("/proc/self/status").read_text().partition("VmHWM:")[2].split()[0]
        print(json.dumps([seconds, int(kilobytes) / 1024]), flush=True)
