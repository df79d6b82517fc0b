"""What the compiled code is like, and how it is cached."""

import os
import platform
import re
import shutil
import subprocess
import sys
from pathlib import Path

import numba
import numpy as np
import pytest

import overland
import overland_plugins
from overland import compiled
from overland.base import numba_internals
from overland.compiled import call, kernel
from overland.routing.kinematic import arrays, compiled_scheme, lookup, time_loop
from overland_plugins.solvers import FiniteVolume
from support import CASES, case


def assembly(function, signature):
    """The machine code of a function, compiled anew because a cached one cannot be inspected."""
    fresh = numba.njit(signature, error_model="numpy")(function)
    return fresh.inspect_asm(fresh.signatures[0])


@pytest.mark.skipif(platform.machine() not in ("x86_64", "AMD64"), reason="reads x86 assembly")
def test_the_loops_over_cells_are_vectorised():
    router = overland.Simulation(case("plane"))._network.router._routers[0]
    types = numba.typeof(router.tables), numba.typeof(arrays.Work.for_cells(8, 1, ()))
    rating = assembly(lookup.rate_cells.py_func, types)
    block, step = numba.types.CPointer(numba.float64), numba.from_dtype(arrays.STEP)
    advance = compiled_scheme._by_pointer(FiniteVolume.advance, FiniteVolume.outlet, ())[0]
    update = assembly(compiled._linked(advance, "inspected", {}), (block, step))
    # Packed instructions: the shifts that index the table, the interpolation and the limiter.
    assert re.search(r"psra[dq]|psrlq", rating)
    if numba.version_info[:2] > (0, 60):  # 0.60 leaves the other two scalar
        assert re.search(r"psllq", rating)
        assert re.search(r"mulpd", rating)
        assert re.search(r"minpd", update)


def test_the_time_loop_releases_the_gil_and_cannot_allocate():
    assert time_loop.route.targetoptions["nogil"]
    with pytest.raises(numba.core.errors.NumbaError, match=r"NRT|returning of array"):
        kernel(lambda: np.zeros(3).sum())()


def test_a_read_only_install_compiles_once_and_says_so(tmp_path):
    for package in (overland, overland_plugins):
        folder = Path(package.__file__).parent
        shutil.copytree(
            folder, tmp_path / folder.name, ignore=shutil.ignore_patterns("__pycache__")
        )
    # Permissions do not stop root, but a file in the place of each cache folder stops anyone.
    for folder in {source.parent for source in tmp_path.rglob("*.py")}:
        (folder / "__pycache__").touch()
    home = {"HOME": str(tmp_path / "home"), "XDG_CACHE_HOME": str(tmp_path / "home")}
    environment = {key: value for key, value in os.environ.items() if key != "NUMBA_CACHE_DIR"}
    words = [sys.executable, "-m", "overland", "run", CASES / "plane.toml"]
    first, second = (
        subprocess.run(words, cwd=tmp_path, env=environment | home, capture_output=True, text=True)
        for _ in range(2)
    )
    assert (first.returncode, second.returncode) == (0, 0)
    assert first.stderr.count("Compiling") == 1
    assert (second.stderr, second.stdout) == ("", first.stdout)


SOIL = """
import attrs, overland
from parts import scaling
from parts.rates import base_rate

FACTOR = 1.0

@attrs.frozen
class Edited(overland.Infiltration):
    name = "edited"

    @staticmethod
    def capacity(soil, state, rain, depth, dt):
        return FACTOR * base_rate() * scaling.scale() * dt
"""
RUN = f"""
import overland, soil
model = overland.load({str(CASES / "plane.toml")!r})
changes = {{"surfaces.*.infiltration": soil.Edited(), "rain": 1e-4, "run.duration": 100}}
print(model.replace(changes).run().balance.infiltration)
"""
MILLIMETRE = 0.1  # m³ on the plane


@pytest.fixture
def plugin(tmp_path):
    """A folder with a soil that takes 1 mm in a run, by a constant and two helpers elsewhere."""
    (tmp_path / "parts").mkdir()
    (tmp_path / "soil.py").write_text(SOIL)
    (tmp_path / "parts" / "rates.py").write_text("def base_rate():\n    return 1e-5\n")
    (tmp_path / "parts" / "scaling.py").write_text("BY = 1.0\ndef scale():\n    return BY\n")
    return tmp_path


def run_in(folder, script=RUN):
    """The millimetres that soaked in, and whether anything had to be compiled."""
    script = "import logging; logging.basicConfig(level='INFO')\n" + script
    environment = {key: value for key, value in os.environ.items() if key != "NUMBA_CACHE_DIR"}
    words = [sys.executable, "-B", "-c", script]
    done = subprocess.run(words, cwd=folder, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return round(float(done.stdout) / MILLIMETRE, 9), "Compiling" in done.stderr


def test_an_edit_to_a_constant_or_a_helper_is_compiled_anew(plugin):
    assert run_in(plugin) == (1, True)
    assert run_in(plugin) == (1, False)
    for file, old, new, expected in (
        ("soil.py", "FACTOR = 1.0", "FACTOR = 2.0", 2),
        ("parts/rates.py", "1e-5", "2e-5", 4),
        ("parts/scaling.py", "BY = 1.0", "BY = 2.0", 8),
    ):
        (plugin / file).write_text((plugin / file).read_text().replace(old, new))
        assert run_in(plugin) == (expected, True)


def test_a_script_can_change_a_constant_between_two_runs(plugin):
    run = RUN.replace(", soil", "").replace("soil.", "")
    assert run_in(plugin, SOIL + run.replace("print", "float") + "FACTOR = 3.0" + run)[0] == 3


def test_a_cached_plugin_that_allocates_finds_the_runtime_of_numba(plugin):
    (plugin / "parts" / "rates.py").write_text(
        "import numpy as np\ndef base_rate():\n    return np.full(4, 1e-5).cumsum()[-1] / 4\n"
    )
    assert [run_in(plugin), run_in(plugin)] == [(1, True), (1, False)]


def test_a_damaged_cache_repairs_itself(plugin):
    run_in(plugin)
    (file,) = (plugin / "__pycache__").glob("*.nbc")
    sound = file.read_bytes()
    for damaged in (b"", sound[:500], sound[:900] + bytes(50) + sound[950:]):
        file.write_bytes(damaged)
        assert run_in(plugin) == (1, True)
    assert run_in(plugin) == (1, False)


def test_a_cache_that_cannot_be_written_does_not_end_the_run(plugin):
    run_in(plugin)
    (file,) = (plugin / "__pycache__").glob("*.nbc")
    file.unlink()
    file.mkdir()
    assert run_in(plugin) == (1, True)


def test_kernels_compile_if_the_private_parts_of_numba_are_gone(monkeypatch):
    monkeypatch.setitem(sys.modules, "numba.core.cpu", None)
    monkeypatch.delattr("numba.core.caching.CompileResultCacheImpl")
    monkeypatch.delattr("numba.core.compiler.Compiler")
    assert numba_internals.known_options(_nrt=False) == numba_internals.quicker_pipeline() == {}
    monkeypatch.undo()

    def doubled(value):
        return 2 * value

    def through(address):
        return call(address, (21.0,))

    monkeypatch.delattr("numba.core.caching.CompileResultCacheImpl")
    original = numba.core.ccallback.CFunc

    def changed(function, signature, *, locals, options, **more):
        return original(function, signature, locals, options, **more)

    monkeypatch.setattr("numba.core.ccallback.CFunc", changed)
    assert kernel(through)(compiled.address_of(doubled, float)) == 42
