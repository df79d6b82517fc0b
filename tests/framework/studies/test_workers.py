"""Work in other processes, tried from scripts as users write them."""

import concurrent.futures
import contextlib
import json
import os
import signal
import subprocess
import sys
import time

import pytest

import overland
from overland.studies.parallel.workers import Workers
from support import CASES

posix_only = pytest.mark.skipif(os.name != "posix", reason="needs signals or a pseudo-terminal")

# A stranger's package. Each member leaves the id of its process in the folder.
PLUGIN = """
import os, pathlib, time, attrs, overland

@attrs.frozen
class Blasius(overland.FrictionLaw):
    name = "their-blasius"
    a: float = overland.parameter(default=1.0, units="1", gt=0)

    def friction_factor(self, flow):
        pathlib.Path(__file__).with_name(f"{os.getpid()}.pid").touch()
        if self.a == 13:
            os._exit(1)
        while self.a >= 50 and pathlib.Path(__file__).with_name("stall").exists():
            pathlib.Path(__file__).with_name("stalled").touch()
            time.sleep(0.05)
        return self.a / flow.reynolds**0.25

@overland.hookimpl
def overland_components():
    return [Blasius]
"""
PREAMBLE = f"""
import os, pathlib, attrs, numpy as np, overland

EXPONENT = 0.3

@overland.register
@attrs.frozen
class Mine(overland.FrictionLaw):
    name = "mine"
    a: float = overland.parameter(default=1.0, units="1", gt=0)

    def friction_factor(self, flow):
        return self.a / flow.reynolds**EXPONENT

model = overland.load({str(CASES / "plane.toml")!r})
AXES = {{
    "surfaces.*.friction.type": ["mine", "their-blasius"],
    "surfaces.*.friction.a": np.linspace(1, 5, 20),
}}
model = model.replace({{"surfaces.*.friction": Mine()}})

def require_serial_results(**settings):
    serial = overland.sweep(model, AXES, workers=1)
    result = overland.sweep(model, AXES, **settings)
    assert not result.failures, result.failures
    assert np.array_equal(result.discharge, serial.discharge)
    assert len(set(result.outflow)) == 40
    return {{int(path.stem) for path in pathlib.Path().glob("*.pid")}} - {{os.getpid()}}
"""
# A thread bars forking, so the workers start as they do on Windows and macOS, and in a notebook.
SPAWNING = """
import threading
threading.Thread(target=threading.Event().wait, daemon=True).start()
"""
EAGER = "from overland.studies.parallel import workers\nworkers._SPAWN_SECONDS = 0\n"
DASK = """
import threading, time
from dask.distributed import Client, LocalCluster

with LocalCluster(
    n_workers=2,
    threads_per_worker=2,
    host="127.0.0.1",
    dashboard_address=None,
    scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},  # its health check, on any free port
) as cluster, Client(cluster) as client:
    pids = set(client.run(os.getpid).values())
    used = require_serial_results(executor=client.get_executor())
    assert len(pids) == 2 and used and used <= pids
    require_serial_results(executor=client)

    def restart_in_mid_sweep():
        while not pathlib.Path("stalled").exists():
            time.sleep(0.02)
        try:
            client.restart()
        finally:
            pathlib.Path("stall").unlink()

    law = model.replace({"surfaces.*.friction": "their-blasius"})
    axes = {"surfaces.*.friction.a": range(40, 60)}
    serial = overland.sweep(law, axes, workers=1)
    pathlib.Path("stall").touch()
    threading.Thread(target=restart_in_mid_sweep).start()
    result = overland.sweep(law, axes, executor=client)
    assert not pids & set(client.run(os.getpid).values())
    assert np.array_equal(result.discharge, serial.discharge)
"""
SWEEP = ("-m", "overland", "sweep", str(CASES / "plane.toml"), "--workers", "2", "-o", "all.nc")
SWEEP += ("--set", "surfaces.*.friction=their-blasius", "--json", "--vary")


@pytest.fixture
def start(tmp_path):
    """Starts Python in a folder where the stranger's package is installed."""
    (tmp_path / "theirs.py").write_text(PLUGIN)
    (info := tmp_path / "theirs-1.0.dist-info").mkdir()
    (info / "METADATA").write_text("Metadata-Version: 2.1\nName: theirs\nVersion: 1.0\n")
    (info / "entry_points.txt").write_text("[overland]\ntheirs = theirs\n")
    started = []
    search_path = os.pathsep.join(filter(None, [str(tmp_path), os.environ.get("PYTHONPATH")]))
    # A background job ignores Ctrl-C, and would hand that on to the processes that it starts.
    inherited = signal.signal(signal.SIGINT, signal.default_int_handler)

    def python(*words, stderr=subprocess.PIPE):
        process = subprocess.Popen(
            [sys.executable, *words],
            cwd=tmp_path,
            env={**os.environ, "PYTHONPATH": search_path, "TERM": "xterm"},
            stdout=subprocess.PIPE,
            stderr=stderr,
            text=True,
            start_new_session=True,
        )
        started.append(process)
        return process

    yield python
    signal.signal(signal.SIGINT, inherited)
    for process in started:
        process.kill()
        process.communicate()


@pytest.fixture
def script(start, tmp_path):
    def run(text):
        (tmp_path / "study.py").write_text(PREAMBLE + text)
        process = start("study.py")
        output, errors = process.communicate(timeout=300)
        assert process.returncode == 0, errors
        return output

    return run


@pytest.mark.parametrize("setting", ["", SPAWNING + EAGER], ids=["default", "spawned"])
def test_a_script_with_no_guard_and_its_own_law_gets_the_serial_results(script, setting):
    if not setting and sys.platform != "linux":
        pytest.skip("so small a sweep stays in one process here")
    output = script(setting + "print('once')\nassert require_serial_results(workers=2)")
    assert output == "once\n"


def test_a_small_job_starts_no_process_where_that_is_slow(script):
    script(
        SPAWNING + EAGER.replace("= 0", "= 600") + "assert not require_serial_results(workers=2)"
    )


def test_a_dask_cluster_gets_the_serial_results_even_through_a_restart(start):
    pytest.importorskip("distributed")
    # With no file for Dask to import again, the workers know `Mine` only by what they are sent.
    process = start("-c", PREAMBLE + DASK)
    _, errors = process.communicate(timeout=300)
    assert process.returncode == 0, errors


def test_a_member_that_kills_its_worker_fails_alone(script):
    script(
        EAGER
        + """
law = model.replace({"surfaces.*.friction": "their-blasius"})
for resumed in (0, 39):
    result = overland.sweep(law, {"surfaces.*.friction.a": range(1, 41)}, workers=2, journal="j")
    assert (list(result.failures), result.resumed) == ([12], resumed), result.failures
    assert "worker process died" in result.failures[12]
    assert (np.diff(np.delete(result.outflow, 12)) < 0).all()
"""
    )


def test_a_member_that_breaks_the_users_own_executor_fails_alone(script):
    script(
        EAGER
        + """
import loky
law = model.replace({"surfaces.*.friction": "their-blasius"})
executor = loky.get_reusable_executor(1)
result = overland.sweep(law, {"surfaces.*.friction.a": range(1, 21)}, executor=executor)
assert list(result.failures) == [12], result.failures
assert (np.diff(np.delete(result.outflow, 12)) < 0).all()
"""
    )


def wait_for(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


@pytest.mark.skipif(sys.platform != "linux", reason="elsewhere so small a sweep has no workers")
@pytest.mark.parametrize("killed", [False, True], ids=["ctrl-c", "killed"])
def test_a_stopped_command_leaves_no_worker_and_resumes(start, tmp_path, killed):
    words = (*SWEEP, "surfaces.*.friction.a=1,2,3,4,5,6,50,51,52")
    (tmp_path / "stall").touch()
    process, journal = start(*words), tmp_path / "all.journal"
    wait_for(lambda: journal.exists() and journal.stat().st_size > 6000)
    if killed:
        process.kill()
    else:
        os.killpg(process.pid, signal.SIGINT)  # as a terminal does
    # The pipes close only once every worker has ended, and the stalled ones never would.
    _, errors = process.communicate(timeout=60)
    assert "Traceback" not in errors
    assert killed or (process.returncode == 1 and "the same command resumes" in errors)
    assert not (tmp_path / "all.nc").exists()

    (tmp_path / "stall").unlink()
    summary = json.loads(start(*words).communicate(timeout=120)[0])
    assert (summary["members"], summary["failed"]) == (9, 0)
    assert 2 <= summary["resumed"] <= 6
    assert (tmp_path / "all.nc").exists() and not journal.exists()


@posix_only
def test_progress_is_shown_only_to_a_terminal(start):
    words = (*SWEEP, "surfaces.*.friction.a=1,2,3")
    assert "Members" not in start(*words).communicate(timeout=120)[1]
    screen, terminal = os.openpty()
    process, shown = start(*words, stderr=terminal), b""
    os.close(terminal)
    with contextlib.suppress(OSError):
        while chunk := os.read(screen, 4096):
            shown += chunk
    os.close(screen)
    assert b"Members" in shown and b"3/3" in shown
    assert json.loads(process.communicate(timeout=120)[0])["members"] == 3


def test_results_keep_their_order_and_the_executor_stays_open():
    with concurrent.futures.ThreadPoolExecutor(3) as pool:
        with Workers(pool) as workers:
            assert workers.map(lambda x: x * x, range(1000)) == [x * x for x in range(1000)]
            assert workers.map(abs, []) == []
            with pytest.raises(ZeroDivisionError):
                workers.map(lambda x: 1 / x, [2, 1, 0])
        assert pool.submit(abs, -1).result() == 1


def test_a_batch_that_an_executor_loses_costs_only_the_item_to_blame():
    def fragile(x):
        if x == 500:
            raise ConnectionError("the node went away")
        return x

    with concurrent.futures.ThreadPoolExecutor(2) as pool:
        batches = Workers(pool).batches(fragile, range(1000), lost=str)
        results = {p: v for places, values in batches for p, v in zip(places, values, strict=True)}
    assert "the node went away" in results.pop(500)
    assert results == {x: x for x in range(1000) if x != 500}


def test_an_executor_that_cancels_everything_or_is_closed_is_named():
    class Cancelling:
        def submit(self, *_):
            (future := concurrent.futures.Future()).cancel()
            return future

    with pytest.raises(overland.InputError, match="executor: cancelled the same work"):
        Workers(Cancelling()).map(abs, [1, 2])
    (closed := concurrent.futures.ThreadPoolExecutor(1)).shutdown()
    with pytest.raises(overland.InputError, match="executor: takes no more work"):
        Workers(closed).map(abs, [1, 2])


def test_work_that_cannot_be_pickled_runs_here(caplog):
    numbers = (x for x in range(5))
    with Workers(count=2) as workers:
        assert workers.map(lambda _: next(numbers), range(5)) == [0, 1, 2, 3, 4]
    assert "Running on one core" in caplog.text
