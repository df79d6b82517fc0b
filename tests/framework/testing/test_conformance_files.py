"""The conformance checks of the plugins that read files: a sound one of each, and broken ones."""

import attrs
import numpy as np
import pytest

import overland
from faulty import cases, variant
from overland import testing
from overland.testing import ConformanceError
from support import CASES


@attrs.frozen
class Lengths(overland.Importer):
    """A file that holds the length of a plane."""

    name = "lengths"
    suffixes = (".len",)

    def convert(self, file, stem):
        model = (CASES / "plane.toml").read_text(encoding="utf-8")
        return overland.Conversion(model=f"# {self.length(file)} m\n{model}")

    def length(self, file):
        try:
            return float(self.read_text(file))
        except ValueError:
            raise overland.InputError("holds no length. Give one.", file=file) from None


@pytest.fixture
def length_file(tmp_path):
    (tmp_path / "plot.len").write_text("12")
    return tmp_path / "plot.len"


def converting(**parts):
    return {"convert": lambda *_: overland.Conversion(**{"model": "", **parts})}


@cases(
    ("suffixes", {"suffixes": ("len",)}),
    ("raises ValueError", {"length": lambda _, file: float(file.read_bytes())}),
    ("accepts an empty file", {"length": lambda *_: 12}),
    ("writes beside", {"length": lambda _, file: file.with_suffix(".log").write_text("read")}),
    ("begins with the stem", converting(files={"rain.csv": ""})),
    ("list of sentences", converting(notes="One.")),
    ("surfaces: is missing", converting(model="[run]\nduration = 60")),
)
def test_a_faulty_importer_fails(fault, members, length_file):
    with pytest.raises(ConformanceError, match=fault):
        testing.check_importer(variant(Lengths, **members)(), length_file)


@attrs.frozen
class Logger(overland.Reader):
    """Minutes and mm/h under a title."""

    name = "logger"
    sample = "LOGGER 7\n0 12\n10 30\n20 0\n"

    def recognises(self, head):
        return head.startswith("LOGGER")

    def read(self, source):
        rows = list(source.rows(" "))[1:]
        pairs = np.array([self.pair(cells) for _, cells in rows]).reshape(-1, 2)
        lines = [self.line(line) for line, _ in rows]
        return overland.Readings(
            times=60 * pairs[:, 0], values=pairs[:, 1], units="mm/h", lines=lines
        )

    def line(self, line):
        return line

    def pair(self, cells):
        try:
            minutes, rate = map(float, cells)
        except ValueError:
            raise overland.InputError("needs two numbers. Correct it.") from None
        return minutes, rate


@cases(
    ("give it a `sample`", {"sample": ""}),
    ("does not recognise", {"recognises": lambda _, head: False}),
    ("claims a file", {"recognises": lambda _, head: "0" in head}),
    ("IndexError", {"recognises": lambda _, head: head.split()[0] == "LOGGER"}),
    ("return Readings", {"read": lambda _, source: ([0], [12])}),
    ("from 1", {"line": lambda _, line: line - 2}),
    ("no rain", {"sample": "LOGGER 7\n0 0\n10 0\n"}),
    ("not overland.InputError", {"pair": lambda _, cells: (float(cells[0]), float(cells[1]))}),
)
def test_a_faulty_reader_fails(fault, members):
    with pytest.raises(ConformanceError, match=fault):
        testing.check_reader(variant(Logger, **members)())


def test_the_sound_originals_pass(length_file):
    testing.check_reader(Logger())
    testing.check_importer(Lengths(), length_file)
