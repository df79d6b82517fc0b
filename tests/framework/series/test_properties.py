"""Whatever they are given, the parsers succeed or raise InputError."""

import contextlib
import itertools
import math
import os
import re

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

import overland
from overland import InputError
from overland.base import units
from overland.base.parameters import Parameter
from support import CASE_NAMES, CASES

pytestmark = [
    pytest.mark.filterwarnings("error::RuntimeWarning"),
    pytest.mark.filterwarnings("error::overland.PluginWarning"),
]
seeded = settings(
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=int(os.environ.get("OVERLAND_TEST_EXAMPLES", "150")),
    suppress_health_check=list(HealthCheck),
)

SERIES = [
    "time (min),rain (mm/h),flow (L/s)\n0,12,0\n10,72,3\n15,6,2\n45,0,1\n",
    "Title\ndate;time;cumulative rain;Q\n;;mm;cfs\n"
    "13.06.2020;10:00;0,5;1\n13.06.2020;10:05;2,5;2\n",
    "start_s end_s rain_mm_h\n0 60 5\n60 120 7\n",
    "time,tips\n2020-06-13T10:00Z,0\n2020-06-13T10:05Z,3\n2020-06-13T10:10Z,1\n",
    "year,month,day,hour,rain_mm_h,discharge_m3_s\n2020,6,13,1,2,1\n2020,6,13,2,0,2\n",
    *(reader.sample for reader in overland.components(overland.Reader).values()),
]
WORDS = st.sampled_from(
    [
        *'\n,;\t "#:-/.()[]{}%°²aAMT',
        *["", "0", "1", "-1", "24", "9999", "1e308", "1e-320", "nan", "inf", "0001", "9" * 30, "٣"],
        *["mm", "mm/0 min", "0 mm", "s", "days since 9999-12-31", "UTC", "+14", "PM", "time"],
    ]
)
HINTS = st.fixed_dictionaries(
    {},
    optional={
        "kind": st.sampled_from(["rate", "increment", "cumulative", "tips"]),
        "stamp": st.sampled_from(["start", "end"]),
        "interval": st.sampled_from(["0.001 s", "5 min", "1 yr"]),
        "time_zone": st.just("Europe/Berlin"),
    },
)
RARE_HINTS = st.sampled_from(
    [{}] * 6
    + [{"units": u} for u in ("mm", "in/h", "cfs", "L")]
    + [{"tip": "0.2 mm"}, {"column": 2}, {"time_units": "yr"}, {"date_order": "dmy"}]
    + [{"reader": name} for name in ("table", *overland.components(overland.Reader))]
)


@st.composite
def damaged(draw, texts):
    """A good text with a few words replaced, or lines dropped or repeated."""
    words = re.findall(r"\w+|\W", draw(st.sampled_from(texts)))
    for _ in range(draw(st.integers(0, 3))):
        words[draw(st.integers(0, len(words) - 1))] = draw(WORDS)
    lines = "".join(words).split("\n")
    for _ in range(draw(st.integers(0, 2))):
        line = draw(st.integers(0, len(lines) - 1))
        lines[line] = draw(st.sampled_from(["", *lines]))
    return "\n".join(lines)


@seeded
@given(st.binary(max_size=60) | st.lists(WORDS).map("".join) | damaged(SERIES))
def test_tables(saved, content):
    with contextlib.suppress(InputError):
        table = overland.read_table(saved(content))
        for column in range(len(table.names)):
            assert len(table.text(column)) == len(table.lines)
            with contextlib.suppress(InputError):
                assert not np.isinf(table.numbers(column)).any()


@seeded
@given(damaged(SERIES), st.just({}) | HINTS, RARE_HINTS)
def test_series(saved, text, hints, rare):
    for series in (overland.Rain, overland.Inflow, overland.Observed):
        try:
            record = series(file=saved(text), **hints, **rare).record
        except InputError:
            continue
        assert len(record.times) and (np.diff(record.times) > 0).all()
        assert np.isfinite(record.times).all() and np.isfinite(record.values).all()
        assert series is overland.Observed or (record.values.min() >= 0 == record.values[-1])
        assert all(record.remarks() + record.cautions(record.origin, 3600))


@seeded
@given(
    st.lists(st.tuples(st.integers(1, 5000), st.integers(0, 90)), min_size=2, max_size=30),
    st.sampled_from([",", ";", "\t", "  "]),
    st.sampled_from(["increment", "cumulative"]),
    st.booleans(),
)
def test_no_rain_is_made_or_lost(saved, rows, separator, kind, dated):
    steps, tenths = zip((0, 0), *rows, strict=True)
    times = np.cumsum(steps) + (np.datetime64("2020-06-13T00:00:00") if dated else 0)
    values = itertools.accumulate(tenths) if kind == "cumulative" else tenths
    lines = [f"time{'' if dated else '_s'}{separator}rain_mm"]
    lines += [f"{time}{separator}{value / 50}" for time, value in zip(times, values, strict=True)]
    text = "\n".join(lines)
    rain = overland.Rain(
        file=saved(text if separator == "," else text.replace(".", ",")), kind=kind
    )
    assert rain.from_start(None).total(1e6) * 1e3 == pytest.approx(sum(tenths) / 50)


@seeded
@given(
    st.text(max_size=20)
    | st.lists(WORDS | st.sampled_from([*units.COMMON_UNITS, "^", "**", "dB", "degR"])).map(
        "".join
    ),
    st.sampled_from(["1", "m", "m/s", "m^3/s", "degC"]),
)
def test_unit_strings(text, si):
    for typed in (text, f"2 {text}"):
        with contextlib.suppress(InputError):
            assert math.isfinite(Parameter(units=si).number(typed))


@seeded
@given(
    st.binary(max_size=60)
    | damaged([(CASES / f"{name}.toml").read_text(encoding="utf-8") for name in CASE_NAMES])
)
def test_model_files(saved, content):
    with contextlib.suppress(InputError):
        assert overland.load(saved(content, "model.toml")).outlet is not None
