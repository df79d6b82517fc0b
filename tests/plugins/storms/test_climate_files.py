"""The readers of CLIGEN, WEPP and RHEM files. All the files written here are synthetic."""

import datetime

import numpy as np
import pytest

import overland
from support import outside_data

HOUR, DAY = 3600.0, 86400.0
MONTHLY = " Observed monthly ave\n" + "  15.4" * 12 + "\n"
HEADER = (
    "5.32300\n   1   {}   0\n  Station:  NOWHERE\n Latitude Longitude\n 31.7 -110.1 1383 40 1 1\n"
    + MONTHLY * 4
    + " da mo year  prcp  dur   tp     ip  tmax\n             (mm)  (h)               (C)\n"
)
DAILY = HEADER.format(0) + (
    " 30  6     1   0.0  0.00 0.00   0.00   8.5\n"
    "  1  7     1  20.0  2.00 0.30   4.00   9.8\n"
    "  2  7     1  48.0 26.00 0.50   1.00   9.8\n"
    "  3  7     1   0.0  0.00 0.00   0.00   8.5\n"
)
BREAKPOINTS = HEADER.format(1) + (
    "1\t7\t2020\t3\t30.1\n22.00 0.00\n22.50 10.00\n24.00 13.00\n"
    "2\t7\t2020\t2\t30.1\n00.00 0.00\n01.00 5.00\n"
    "3\t7\t2020\t0\t30.1\n"
)
STORMS = "# Storm file\n2 # events\n0 # breakpoints?\n1 29 2 100 20 2 0.3 4\n2 1 3 100 5 1 0.5 1\n"


@pytest.fixture
def read(tmp_path):
    def rain_in(text):
        (tmp_path / "climate.cli").write_text(text)
        return overland.Rain(file=tmp_path / "climate.cli")

    return rain_in


def test_each_wet_day_is_a_cligen_storm_from_midnight(read):
    rain = read(DAILY)
    assert rain.record.origin == datetime.datetime(1, 6, 30)
    assert rain.record.times[-1] == 4 * DAY
    assert rain.record.remarks() == []
    storm = overland.Storm.coerce(
        {"type": "cligen", "depth": 0.02, "duration": 7200, "tp": 0.3, "ip": 4}
    )
    times, steps = np.linspace(0, 3 * HOUR, 50), rain.from_start(None)
    assert steps.total(DAY + times) == pytest.approx(storm.hyetograph().total(times), abs=1e-7)
    assert steps.total(np.array([2.5, 3]) * DAY) == pytest.approx([0.044, 0.068], rel=1e-4)


def test_breakpoints_are_running_totals_within_each_day(read):
    steps = read(BREAKPOINTS).from_start(None)
    hours = np.array([22, 22.25, 24, 24.5, 72])
    assert steps.total(hours * HOUR) * 1000 == pytest.approx([0, 5, 13, 15.5, 18])


def test_a_storm_file_covers_whole_years_and_may_have_a_leap_day_too_many(read):
    rain = read(STORMS)
    assert rain.record.times[-1] == 365 * DAY
    assert rain.from_start(None).total(np.array([59, 60]) * DAY) == pytest.approx([0, 0.025])


def test_absent_days_and_rain_without_a_duration_are_pointed_out(read):
    remarks = read(
        DAILY.replace("  3  7 ", "  9  7 ").replace("2.00 0.30", "0.00 0.30")
    ).record.remarks()
    assert "line 17, is spread evenly over an hour" in remarks[0]
    assert "missing for 6 days" in remarks[1]


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        (DAILY.replace("20.0", "20,0"), "line 17.*decimal point"),
        (DAILY.replace("20.0", "-999"), "line 17.*0 or more"),
        (DAILY.replace(" 30  6", " 31  6"), "line 16.*not a day"),
        (DAILY.replace("  2  7", "  1  7"), "line 18.*does not come after"),
        (HEADER.format(0), "no days"),
        (BREAKPOINTS.replace("22.50 10.00\n", ""), "line 16.*3 pairs"),
        (BREAKPOINTS.replace("13.00", "3.00"), "line 19.*never fall"),
        (STORMS.replace("2 # events", "3"), "line 2.*promises 3 storms, but holds 2"),
    ],
)
def test_a_faulty_file_is_refused_at_its_line(read, text, complaint):
    with pytest.raises(overland.InputError, match=complaint):
        read(text)


@pytest.mark.parametrize(
    ("name", "skip", "column"), [("first-year.cli", 15, 3), ("storms.pre", 4, 4)]
)
def test_files_that_cligen_and_rhem_wrote_keep_their_depth(name, skip, column):
    file = outside_data("erosion", "rhem-100-years", name)
    steps = overland.Rain(file=file).from_start(None)
    written = np.loadtxt(file, skiprows=skip, usecols=column).sum()
    assert steps.total(steps.times[-1]) * 1000 == pytest.approx(written, rel=1e-6)
