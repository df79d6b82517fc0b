"""When the machine or the input is at its limit, one clear message comes, and nothing is lost."""

import contextlib
import signal
import tracemalloc

import pytest

import overland
from support import CASES, case, command

PLANE = CASES / "plane.toml"
MANNING = '{ type = "manning", n = 0.03 }'


@contextlib.contextmanager
def room_for(size):
    """A write fails once its file has this many bytes, as on a disk that fills."""
    resource = pytest.importorskip("resource")
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    handler = signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, limits[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
        signal.signal(signal.SIGXFSZ, handler)


@pytest.mark.parametrize("suffix", [".nc", ".csv", ".png"])
def test_a_full_disk_is_named_with_the_file_and_the_old_file_stays(tmp_path, suffix):
    output = tmp_path / f"out{suffix}"
    assert command("run", PLANE, "-o", output).exit_code == 0
    before = output.read_bytes()
    with room_for(2000):
        outcome = command("run", PLANE, "-o", output)
    assert outcome.exit_code == 1
    assert outcome.stderr.startswith(f"Error: {output}: cannot be written")
    assert "Free some space" in outcome.stderr
    assert (list(tmp_path.iterdir()), output.read_bytes()) == ([output], before)


def test_a_full_disk_names_a_sweeps_journal(tmp_path):
    model, journal = case("plane"), tmp_path / "sweep.journal"
    model.run()
    with room_for(2000), pytest.raises(OSError, match="Free some space") as caught:
        overland.sweep(model, {"surfaces.*.slope": [0.01, 0.02]}, workers=1, journal=journal)
    assert caught.value.filename == str(journal)


def test_running_out_of_memory_is_said_in_words(monkeypatch):
    def exhaust(*_, **__):
        raise MemoryError

    monkeypatch.setattr(overland.Model, "run", exhaust)
    outcome = command("run", PLANE)
    assert outcome.exit_code == 1
    assert outcome.stderr.startswith("Error: out of memory. Use fewer cells")


def nested_sums(depth):
    return '{ type = "sum", laws = [' * depth + MANNING + "] }" * depth


def with_friction(folder, friction):
    lines = PLANE.read_text().splitlines()
    lines = [f"friction = {friction}" if own.startswith("friction") else own for own in lines]
    (folder / "model.toml").write_text("\n".join(lines))
    return folder / "model.toml"


def test_sums_nested_to_the_limit_run_and_are_saved(tmp_path):
    model = overland.load(with_friction(tmp_path, nested_sums(overland.limits.NESTED_LAWS)))
    assert model.run().discharge == pytest.approx(case("plane").run().discharge, rel=1e-6)
    model.save(tmp_path / "copy.toml")
    assert overland.load(tmp_path / "copy.toml") == model


@pytest.mark.parametrize("depth", [21, 120, 5000])
def test_sums_nested_beyond_the_limit_are_refused(tmp_path, depth):
    with pytest.raises(overland.InputError, match=r"model\.toml.* 20 deep"):
        overland.load(with_friction(tmp_path, nested_sums(depth)))
    law = {"type": "manning", "n": 0.03}
    for _ in range(depth):
        law = {"type": "sum", "laws": [law]}
    with pytest.raises(overland.InputError, match="20 deep"):
        case("plane", {"surfaces.plane.friction": law})


@pytest.mark.parametrize("form", ["{} = 1", "[{}]", "a = {{ {} = 1 }}"])
@pytest.mark.parametrize("part", ["a.", '"a" . ', "'a'."])
def test_a_huge_dotted_key_is_refused_in_little_memory(tmp_path, form, part):
    (tmp_path / "model.toml").write_text("# It's here:\n" + form.format(part * 20_000 + "a"))
    tracemalloc.start()
    try:
        with pytest.raises(overland.InputError, match=r"line 2.* over 32 dotted parts"):
            overland.load(tmp_path / "model.toml")
        assert tracemalloc.get_traced_memory()[1] < 20e6
    finally:
        tracemalloc.stop()


def test_dots_in_comments_and_strings_are_no_key(tmp_path):
    dots = "a." * 50
    (tmp_path / f"{dots}csv").write_text("time (min),discharge (L/s)\n0,0\n10,1\n")
    text = with_friction(tmp_path, MANNING).read_text()
    (tmp_path / "model.toml").write_text(f'{text}\n# {dots}\n[observed]\nfile = """{dots}csv"""')
    assert overland.load(tmp_path / "model.toml").observed.file.name == f"{dots}csv"


def test_a_huge_path_on_the_command_line_is_refused():
    outcome = command("run", PLANE, "--set", "a." * 20_000 + "a=1")
    assert outcome.exit_code == 2
    assert "over 32 dotted parts" in outcome.stderr
    assert len(outcome.stderr) < 500


@pytest.mark.parametrize(
    "words", [["run"], ["sweep", "--vary", "surfaces.*.slope=0.01,0.02"]], ids=lambda w: w[0]
)
def test_a_file_that_the_model_names_is_safe_though_set_replaces_it(tmp_path, monkeypatch, words):
    monkeypatch.chdir(tmp_path)
    rain = "time (min),rain (mm/h)\n0,10\n10,0\n"
    for name in ("a.csv", "b.csv"):
        (tmp_path / name).write_text(rain)
    case("plane", {"rain": {"file": tmp_path / "a.csv"}}).save("m.toml")
    outcome = command(*words, "m.toml", "--set", "rain.file=b.csv", "-o", "a.csv")
    assert outcome.exit_code == 2
    assert (tmp_path / "a.csv").read_text() == rain
