"""Model files as editors save them, and units as people type them."""

import math

import pytest

import overland
from overland import InputError
from overland.base.parameters import Parameter
from support import CASES, MM_H, case

PLANE = (CASES / "plane.toml").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("typed", "si", "value"),
    [
        ("2 mm/hr", "m/s", 2 * MM_H),
        ("2MM/H", "m/s", 2 * MM_H),
        ("2 mm h⁻¹", "m/s", 2 * MM_H),
        ("2 mmh-1", "m/s", 2 * MM_H),
        ("2,5 mm per hour", "m/s", 2.5 * MM_H),
        ("2 in./h", "m/s", 50.8 * MM_H),
        ('2"/hr', "m/s", 50.8 * MM_H),
        ("2 cfs", "m^3/s", 2 * 0.3048**3),
        ("2 cu ft/sec", "m^3/s", 2 * 0.3048**3),
        ("2 L/min", "m^3/s", 2e-3 / 60),
        ("2 mL/s", "m^3/s", 2e-6),
        ("2 ML/d", "m^3/s", 2e3 / 86400),
        ("2 m3/s", "m^3/s", 2),
        ("2\u00a0m³/s", "m^3/s", 2),
        ("90°", "rad", math.pi / 2),
        ("2 t/ha", "kg/m^2", 0.2),
        ("2 lb/acre", "kg/m^2", 2 * 0.45359237 / 4046.8564224),
        ("2'", "m", 0.6096),
        ("68 °F", "degC", 20),
    ],
)
def test_units_as_people_type_them(typed, si, value):
    assert Parameter(units=si).number(typed) == pytest.approx(value)


@pytest.mark.parametrize(
    "typed",
    ["9**9**9 m", "2 m*9**9**9", "1 m + 1 m", "2*3 m", "1 200 m", "1,200 m", "1 m^99", "1 exit()"],
)
def test_a_unit_string_is_never_arithmetic(typed):
    with pytest.raises(InputError):
        Parameter(units="m").number(typed)


@pytest.mark.parametrize(
    "content",
    [
        PLANE.encode("utf-8-sig"),
        PLANE.replace("\n", "\r\n").encode("utf-16"),
        f"# 20 °C, Hänge\n{PLANE}".encode("cp1252"),
        f"# 表\n{PLANE}".encode("cp932"),
        PLANE.replace("\n", "\r"),
        PLANE.replace(" ", "\u00a0"),
    ],
    ids=["mark", "UTF-16", "Windows-1252", "Shift JIS", "old Mac", "no-break spaces"],
)
def test_a_model_file_reads_the_same_however_it_was_saved(saved, content):
    assert overland.load(saved(content, "model.toml")) == case("plane")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "is empty"),
        ("```toml\n" + PLANE, "line 1.*backticks"),
        ("[run]\nduration = “1 h”\n", "line 2.*curly quotes"),
        ("[run]\nduration = 1 h\n", "line 2.*in quotes"),
        ("[run]\nduration = 1,5\n", "line 2.*decimal point"),
        ("[run]\nduration =\n", "line 2.*Give the key a value"),
        ("[run]\nstart = 13/06/2020\n", "line 2.*Write a date"),
        ('[rain]\nfile = "C:\\Users\\rain.csv"\n', "line 2.*forward slashes"),
        ("[run]\nstart = '1/2/2020'\n[surfaces]", "run.start.*day or the month"),
        ("[rain]\nrate = 50\n[surfaces]", 'rain.rate.*Did you mean "50 mm/h"'),
        ("[rain]\nsteps = [[0, 50]]\n[surfaces]", 'rain.steps.0.*Did you mean "50 mm/h"'),
        ("[rain]\nrate = nan\n[surfaces]", "rain.rate.*not a finite"),
        ("[rain]\nfile = 'a.csv'\nknd = 'rate'\n[surfaces]", "rain.knd.*Did you mean 'kind'"),
    ],
)
def test_a_slip_in_a_model_file_is_named(saved, text, message):
    with pytest.raises(InputError, match=message):
        overland.load(saved(text, "model.toml"))


def test_a_windows_path_in_double_quotes_is_found(saved, tmp_path):
    (tmp_path / "data").mkdir()
    saved("time (s),flow (m3/s)\n0,1\n60,2", "data/runoff.csv")
    model = overland.load(saved(PLANE + '\n[observed]\nfile = "data\\runoff.csv"\n', "model.toml"))
    assert model.observed.file == tmp_path / "data" / "runoff.csv"
