"""The plugin tutorial: its package installs and works, and its page is complete."""

import inspect
import json
import os
import re
import shlex
import shutil
import subprocess
import sys

import numpy as np
import pytest

import overland
import overland.testing
from overland.base import hookspecs
from support import CASES, MM_H, ROOT

PACKAGE = ROOT / "docs" / "overland-blasius"
UPWIND = ROOT / "docs" / "overland-upwind"
PAGE = (ROOT / "docs" / "plugins.md").read_text(encoding="utf-8")


@pytest.fixture(scope="module")
def python(tmp_path_factory):
    """Runs Python in a folder with the tutorial's model, where pip has installed its package."""
    folder = tmp_path_factory.mktemp("tutorial")
    source, target = shutil.copytree(PACKAGE, folder / "source"), folder / "installed"
    for name in ("pavement.toml", "test_blasius.py"):
        shutil.copy(PACKAGE / name, folder)
    paths = os.pathsep.join(filter(None, [str(target), os.environ.get("PYTHONPATH")]))

    def run(*words):
        done = subprocess.run(
            [sys.executable, *map(str, words)],
            cwd=folder,
            env={**os.environ, "PYTHONPATH": paths, "PYTHONUTF8": "1"},
            capture_output=True,
            encoding="utf-8",
        )
        assert done.returncode == 0, done.stdout + done.stderr
        return done.stdout

    offline = ["--no-index", "--no-deps", "--no-build-isolation", "--disable-pip-version-check"]
    run(
        "-m",
        "pip",
        "install",
        *offline,
        "--target",
        target,
        source,
        shutil.copytree(UPWIND, folder / "upwind"),
    )
    return run


def test_the_installed_law_is_used_by_name_from_a_model_file(python):
    summary = json.loads(python("-m", "overland", "run", "pavement.toml", "--json"))
    # At equilibrium h = (f q² / 8 g S)^(1/3) goes as x^(7/12), so its mean is 12/19 of the last.
    q, viscosity = 150 * MM_H * 100, overland.Run().kinematic_viscosity
    depth = np.cbrt(0.25 / (q / viscosity) ** 0.25 * q**2 / (8 * overland.GRAVITY * 0.02))
    assert summary["storage_m3"] == pytest.approx(12 / 19 * depth * 1000, rel=2e-3)
    assert summary["peak_m3_s"] == pytest.approx(10 * q, rel=2e-3)
    assert "'blasius' fell outside its range" in summary["warnings"][0]


def test_the_installed_law_causes_no_compilation(python):
    script = """
import attrs, overland
from numba.core import event
from overland_plugins.infiltration import Constant

model = overland.load("pavement.toml")
model.replace({"surfaces.*.friction": {"type": "manning", "n": 0.02}}).run()
with event.install_recorder("numba:compiler_lock") as for_the_law:
    model.run()
with event.install_recorder("numba:compiler_lock") as for_a_soil:
    model.replace({"surfaces.*.infiltration": Constant(1e-6)}).run()
print(len(for_the_law.buffer), len(for_a_soil.buffer))
"""
    # numba takes that lock even to load from its cache. A soil shows that the count can see it.
    for_the_law, for_a_soil = map(int, python("-c", script).split())
    assert for_the_law == 0 < for_a_soil


def test_the_commands_of_the_tutorial_run(python):
    lines = re.findall(r"(?m)^\$ ((?:overland|pytest) .*)", PAGE)
    assert len(lines) >= 3
    printed = [python("-m", *shlex.split(line)) for line in lines]
    assert "from overland-blasius 1.0" in printed[0]


@pytest.mark.parametrize(
    "file",
    [*sorted(PACKAGE.glob("*.*")), UPWIND / "overland_upwind.py"],
    ids=lambda file: file.name,
)
def test_the_page_shows_the_package_as_it_is(file):
    assert f'title="{file.name}"\n{file.read_text(encoding="utf-8")}```' in PAGE


NETWORK = f"""
import numpy as np, overland, overland_bmi
ground = {{"slope": 0.05, "friction": {{"type": "manning", "n": 0.05}}}}
soil = {{"type": "green-ampt", "conductivity": "10 mm/h", "suction": "50 mm", "deficit": 0.2}}
cone = overland.load({str(CASES / "cone.toml")!r}).surfaces
surfaces = {{
    "top": {{"type": "plane", "length": 40, "width": 30, "to": "cone", **ground}},
    "cone": {{**next(iter(cone.values())).to_keys(), "to": "ditch", "infiltration": soil}},
    "side": {{"type": "plane", "length": 30, "width": 80, "along": "ditch", **ground}},
    "ditch": {{"type": "channel", "length": 80, "bottom_width": 1, "infiltration": soil, **ground}},
}}
rain = [(0, "70 mm/h"), (1500, 0)]
model = overland.Model(run={{"duration": 3600}}, rain=rain, surfaces=surfaces)
upwind = model.replace({{"solver": {{"type": "upwind", "cells": 400}}}})
"""


def test_the_upwind_solver_is_short():
    assert len((UPWIND / "overland_upwind.py").read_text().replace("\n\n", "\n").splitlines()) <= 40


def test_the_installed_solver_routes_a_network_with_soils(python):
    script = """
overland.testing.check_solver(upwind.solver)
ours, theirs = model.run(), upwind.run()
print(np.abs(theirs.discharge - ours.discharge).sum() / ours.discharge.sum(), theirs.balance.error)
for name in ("peak_discharge", "time_to_peak"):
    print(getattr(theirs, name) / getattr(ours, name))
"""
    misfit, balance, peak, time_to_peak = map(float, python("-c", NETWORK + script).split())
    assert 0 < misfit < 0.02
    assert balance < 1e-10
    assert (peak, time_to_peak) == pytest.approx((1, 1), rel=0.02)


def test_the_installed_solver_restarts_under_the_bmi(python):
    script = """
upwind.save("upwind.toml")
first, second = overland_bmi.BmiOverland(), overland_bmi.BmiOverland()
for bmi in (first, second):
    bmi.initialize("upwind.toml")
first.update_until(900.0)
second.set_state(overland.State.from_bytes(first.get_state().to_bytes()))
for bmi in (first, second):
    bmi.update_until(1800.0)
    print(bmi.get_value(bmi.get_output_var_names()[0], np.empty(1))[0])
"""
    first, second = map(float, python("-c", NETWORK + script).split())
    assert first == second > 0


def test_every_hook_is_documented():
    hooks = [name for name, found in vars(hookspecs).items() if hasattr(found, "overland_spec")]
    assert hooks
    assert [hook for hook in hooks if f"| `{hook}(" not in PAGE] == []


def test_every_interface_is_documented_with_what_it_requires_and_its_check():
    public = [getattr(overland, name) for name in overland.__all__]
    interfaces = [c for c in public if inspect.isclass(c) and issubclass(c, overland.Component)]
    names = [
        name for c in interfaces for name in (c.__name__, *getattr(c, "__abstractmethods__", ()))
    ]
    names += overland.testing.__all__
    assert [name for name in names if not re.search(rf"`(\w+\.)*{name}[`(]", PAGE)] == []
