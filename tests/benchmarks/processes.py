"""Runs a measurement in a process of its own, so that its memory and imports are its own."""

import json
import os
import subprocess
import sys

from support import ROOT


def measured_apart(module, function, *arguments):
    """What a function returns, and the peak memory (MB) of the process that ran it."""
    script = (
        f"import json, warnings; from {module} import {function} as measure\n"
        "from benchmarks.processes import peak_megabytes\n"
        "warnings.simplefilter('ignore')\n"
        f"print(json.dumps([measure(*{arguments!r}), peak_megabytes()]))"
    )
    paths = filter(None, (str(ROOT / "tests"), os.environ.get("PYTHONPATH")))
    environment = {**os.environ, "PYTHONPATH": os.pathsep.join(paths)}
    return json.loads(subprocess.check_output([sys.executable, "-c", script], env=environment))


def peak_megabytes():
    # Not getrusage, which counts the memory of the parent at the fork.
    with open("/proc/self/status") as status:  # noqa: PTH123
        return next(int(line.split()[1]) for line in status if line.startswith("VmHWM")) / 1024
