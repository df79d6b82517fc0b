"""What is detected in a plain table, what is asked, and the hints that settle it."""

import datetime
import tomllib

import numpy as np
import openpyxl
import pytest

import overland
from overland import DataWarning, InputError, Observed, Rain
from overland.core.bed import Bed
from support import case, command

JUNE = datetime.datetime(2021, 6, 14, 10)


def table(heading, row, above=""):
    """12, 36 and 0 mm/h at 10:00, 11:00 and 12:00, in rows of some pattern."""
    hours = (JUNE + datetime.timedelta(hours=n) for n in range(3))
    rows = (
        f"{time:{row}}".format(v=rate, n=n, unix=time.replace(tzinfo=datetime.UTC).timestamp())
        for n, (time, rate) in enumerate(zip(hours, (12, 36, 0), strict=True))
    )
    return "\n".join([above + heading, *rows])


def hourly(heading, values, start=JUNE, minutes=60):
    times = (start + datetime.timedelta(minutes=minutes * n) for n in range(len(values)))
    return "\n".join([f"time,{heading}", *(f"{t},{v}" for t, v in zip(times, values, strict=True))])


def total(rain):
    return 1e3 * rain.record.values[:-1] @ np.diff(rain.record.times)


ISO = "%Y-%m-%d %H:%M"
READ = {
    "a fixed date first": (table("installed,read,rain_mm_h", f"2009-01-05 08:30,{ISO},{{v}}"), {}),
    "a period of record": (
        table("start,end,time,rain_mm_h", f"1990-01-01,2022-01-01,{ISO},{{v}}"),
        {},
    ),
    "a rising temperature": (table("date,T,hour,rain_mm_h", "%Y%m%d,1{n},%H,{v}"), {}),
    "day of year": (table("Year,DOY,Hour,rain_mm_h", "%Y,%j,%H,{v}"), {}),
    "parts with no headings": (table("", "%Y %m %d %H {v}"), {"units": "mm/h"}),
    "Unix milliseconds": (table("ts,time,rain_mm_h", "a,{unix:.0f}000,{v}"), {}),
    "R's names": (table("Date.Time,Rain..mm.h.", f"{ISO},{{v}}"), {}),
    "a German month": (table("Datum;Regen (mm/h)", "14. Juni 2021 %H:%M;{v}"), {}),
    "hours in French": (table("Date;Heure;Pluie (mm/h)", "%d/%m/%Y;%Hh%M;{v}"), {}),
    "a and p": ("date,time,rain_mm_h\n6/14/21,10:00a,12\n6/14/21,11:00a,36\n6/14/21,12:00p,0", {}),
    "parts of days": (
        "year,doy,rain_mm_h\n2021,165.416667,12\n2021,165.458333,36\n2021,165.5,0",
        {},
    ),
    "a date written once": ("date,time,rain_mm_h\n2021-06-14,10:00,12\n,11:00,36\n,12:00,0", {}),
    "a gust's time": (table("date,time of gust,time,rain_mm_h", "%Y-%m-%d,0{n}:17,%H:%M,{v}"), {}),
    "terrain": (table("time,terrain (mm/h),strain,rain (mm/h)", f"{ISO},1,2,{{v}}"), {}),
    "details above": (table("time,rain_mm_h", f"{ISO},{{v}}", "id,since\n4,1990\n5,1991\n"), {}),
    "straight columns": (
        "time              temp  rain_mm_h\n2021-06-14 10:00  15.0         12\n"
        "2021-06-14 11:00               36\n2021-06-14 12:00  15.0          0",
        {},
    ),
    "a pattern": (table("at,rain_mm_h", "%Hh%M/%j/%y,{v}"), {"time_format": "%Hh%M/%j/%y"}),
    "serial days": (
        "t,rain_mm_h\n44361.41666667,12\n44361.45833333,36\n44361.5,0",
        {"time_format": "serial"},
    ),
    "columns by name": (table("a,b,rain_mm_h", "%Y-%m-%d,%H,{v}"), {"time_column": "a+b"}),
    "an end": (
        "a,b,rain_mm_h\n2021-06-14 10:00,2021-06-14 11:00,12\n2021-06-14 11:00,2021-06-14 12:00,36",
        {"time_column": "a", "end_column": "b"},
    ),
    "a duration": (
        "a,b (h),rain_mm_h\n2021-06-14 10:00,1,12\n2021-06-14 11:00,1,36",
        {"duration_column": "b"},
    ),
    "a part of the file": (
        table("#time~rain_mm_h\n1~2", f"{ISO}~{{v}}", "1~2\n") + "\n7~8",
        {"separator": "~", "header_row": 2, "first_row": 4, "last_row": 6},
    ),
    "numbered stations": (
        table("k,time,rain_mm_h", f"7,{ISO},{{v}}\n8,{ISO},1"),
        {"station_column": "k", "station": 7},
    ),
}


@pytest.mark.parametrize("way", READ)
def test_the_layout_is_found_or_stated(saved, way):
    text, hints = READ[way]
    record = Rain(file=saved(text), **hints).record
    assert record.origin.replace(tzinfo=None) == JUNE
    assert record.steps_from(None).total(np.array([3600.0, 9e4])) == pytest.approx([0.012, 0.048])
    assert record.remarks() == []


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (table("date,k,rain_mm_h", "%Y-%m-%d,%H,{v}"), r'time_column = \["date", "k"\]'),
        ("a,b\n5,1\n3,2\n4,0", r"time_column: .*\n +1  a \| b\n +2  5 \| 1"),
        (table("id,time,rain_mm_h", f"x,{ISO},{{v}}\ny,{ISO},1"), "station: holds 2"),
        (hourly("rain_mm_h", [1, 2, 3, 0]) + "\nsensor,height\n4,2", "last_row = 5"),
        (hourly("rain_mm_h", [1, "Err", 0]), 'missing = "Err"'),
        (hourly("accumulated rain (mm)", [0, 9, 4, 1, 0, 5, 0]), "kind: .*often fall"),
        (hourly("rain last 24h (mm)", [0, 9, 4, 1, 0]), "kind: .*overlap"),
        (hourly("cumulative (mm)", [0, 5, -777.7, 6]), "missing = -777.7"),
        ("time,rain (mm/h)\nJ165/10,1\nJ165/11,0", "time_format"),
    ],
)
def test_a_doubt_is_asked_about_by_its_hint(saved, text, message):
    with pytest.raises(InputError, match=message):
        Rain(file=saved(text))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (table("read,sent,rain_mm_h", f"{ISO},2021-06-15 0{{n}}:{{v:02}},{{v}}"), "`time_column`"),
        (table("time,N,seepage (mm/h)", f"{ISO},{{v}},{{v}}"), "`column`"),
        (table("time,rain_mm_h,flag", f"{ISO},{{v}},X{{v}}"), 'flag_column = "flag"'),
        ("time (min),rain_mm_h\n0,5\n5,9\n10,2\n3000,4\n3005,0", "held for .*`interval`"),
    ],
)
def test_a_choice_between_two_readings_is_not_silent(saved, text, message):
    with pytest.warns(DataWarning, match=message):
        case("plane", {"rain": {"file": saved(text)}}).run()


@pytest.mark.parametrize("units", ["1/10 mm", "tenths of mm", "mm/10", "0,1 mm", "1/100 cm"])
def test_scaled_units(saved, units):
    path = saved(hourly(f'"rain ({units})"', [0, 30, 20, 0]))
    assert total(Rain(file=path)) == pytest.approx(5)


def test_words_and_flags_mark_gaps(saved):
    path = saved(hourly("rain_mm_h,qc", ["1,A", "T,A", "Err,A", "4,E", "8,X", "0,A"]))
    assert total(Rain(file=path, missing="err")) == pytest.approx(13)
    assert total(Rain(file=path, missing="err", flag_column="qc")) == pytest.approx(1)
    rain = Rain(file=path, missing="err", flag_column="qc", bad_flags="X")
    assert (total(rain), len(rain.record.gaps)) == (pytest.approx(5), 2)


@pytest.mark.parametrize(
    ("reset", "totals", "fallen"),
    [
        ("12:00", [0, 1, 2, 6, 9], 11),
        ("12:00", [0, 3, 1, 6, 9], 12),  # this logger restarts before it writes the row
        ("hourly", [1, 2, 3, 4, 0], 10),
        ("fall", [0, 10, 9.9, 12], 22),
        ("never", [0, 10, 7, 12], 15),
        ("daily", [0, 1, 2, 6, 9], 9),
    ],
)
def test_a_total_restarts_as_stated(saved, reset, totals, fallen):
    assert total(Rain(file=saved(hourly("rain (mm)", totals)), reset=reset)) == pytest.approx(
        fallen
    )


def test_a_reset_that_rain_hides_is_found_from_the_others(saved):
    """A day's total that closes at 09:00, in rows of 6 h."""
    days = [[1, 2, 2, 2], [0, 0, 4, 4], [0, 1, 1, 1], [3, 5, 5, 5], [0, 0, 0, 0]]
    text = hourly("cumulative (mm)", [0, *np.ravel(days)], JUNE.replace(hour=9), 360)
    rain = Rain(file=saved(text))
    assert total(rain) == pytest.approx(12)
    assert 'reset = "09:00"' in rain.record.remarks()[0]
    assert total(Rain(file=saved(text), reset="never")) == pytest.approx(11)


def test_a_total_read_at_airport_times_need_not_restart(saved):
    faces = ["08:53", "09:53", "10:12", "10:53", "11:20", "11:53", "12:53"]
    rows = [f"2021-06-14 {face},{depth}" for depth, face in enumerate(faces)]
    assert total(Rain(file=saved("\n".join(["time,cumulative (mm)", *rows])))) == pytest.approx(6)


def test_a_total_that_is_listed_newest_first_is_not_taken_for_increments(saved):
    heading, *rows = hourly("rain (mm)", [0, 1, 3, 9]).split("\n")
    with pytest.raises(InputError, match="kind: "):
        Rain(file=saved("\n".join([heading, *rows[::-1]])))


def test_units_of_time_do_not_make_a_time_of_the_record_number(saved):
    path = saved("record,x,rain (mm/h)\n1,0,12\n2,30,0")
    assert total(Rain(file=path, time_units="min")) == pytest.approx(6)


def test_hours_across_the_row(saved):
    hours = ",".join(f"{hour:02}:00" for hour in range(1, 25))
    days = [f"2021,6,{day}," + ",".join(str(day * (h == 3)) for h in range(24)) for day in (14, 15)]
    rain = Rain(file=saved("\n".join([f"year,month,day,{hours}", *days])), units="mm")
    fallen = rain.from_start(JUNE.replace(hour=0)).total(np.array([3.0, 4, 28]) * 3600)
    assert fallen * 1e3 == pytest.approx([0, 14, 29])


@pytest.mark.filterwarnings("ignore::overland.DataWarning")
@pytest.mark.parametrize(("start", "lead"), [(None, 0), ("2021-06-14 13:50", 600)])
def test_times_of_day_share_one_clock(saved, start, lead):
    rain = saved("time,rain (mm/h)\n14:00,60\n14:10,0")
    flows = saved("time,flow (L/s)\n2:05 PM,1\n2:20 PM,0", "flow.csv")
    model = case("plane", {"rain": {"file": rain}, "observed": {"file": flows}, "run.start": start})
    assert model.rain.from_start(model.start).total(lead + 300.0) == pytest.approx(0.005)
    assert model.observed.hydrograph(model.start, 1)[0].tolist() == [lead + 300, lead + 1200]
    elapsed = model.replace({"rain.time_format": "elapsed"})
    assert elapsed.rain.from_start(elapsed.start).times[1] == 14 * 3600


def test_negative_noise_is_kept_and_a_large_negative_is_reported(saved):
    noise = Observed(file=saved(hourly("flow (m3/s)", [0, -0.01, 0, 5, 1, 0, -0.01]))).record
    assert (len(noise.values), noise.remarks()) == (7, [])
    odd = Observed(file=saved(hourly("flow (m3/s)", [0, 5, -3, 1]))).record
    assert "missing = -3" in odd.remarks()[0]


def test_observations_far_above_the_rain_are_reported(saved):
    flows = saved("time (min),Flow (ML/min)\n0,0\n20,2000")
    with pytest.warns(DataWarning, match="times the rain"):
        case("plane", {"observed": {"file": flows}}).run()


def test_a_low_flow_that_outlasts_the_rain_is_reported_whatever_else_is_observed():
    """The rain is 2.5 m³, at 1.4 L/s. An hour at 1 L/s is 3.6 m³."""
    observed = {"observed": {"discharge": [[0, 1e-3], [3600, 1e-3]]}}
    sediment = {
        "surfaces.plane.erosion": {"type": "kineros2", "texture": "loam", "cohesion": 0.01},
        "observed_sediment": {"concentration": [[600, 50.0], [1200, 40.0]]},
    }
    with pytest.warns(DataWarning, match="3.6 m³, is 1.44 times the rain"):
        case("plane", observed | sediment).run()


def test_a_bed_takes_the_hints_of_a_table(saved):
    path = saved("x (m);elevation (m)\n0;2\n1.000;1\n5;6")
    assert Bed(file=path, decimal=",", last_row=3).x.tolist() == [0, 1000]


def test_a_workbook_s_epoch_and_formulas(tmp_path):
    book, path = openpyxl.Workbook(), tmp_path / "rain.xlsx"
    book.epoch = datetime.datetime(1904, 1, 1)
    for row in (
        ["date", "rain (in/h)", "rain (mm/h)"],
        [42899.5, 1, "=B2*25.4"],
        [42899.75, 0, "=B3*25.4"],
    ):
        book.active.append(row)
    book.save(path)
    assert Rain(file=path, column=2).record.origin == JUNE.replace(hour=12)
    with pytest.raises(InputError, match=r"line 2: .*never calculated"):
        Rain(file=path, column=3)


@pytest.mark.filterwarnings("ignore:.*Data are missing")
def test_the_command_prints_tables_that_run_and_draws_the_hyetograph(tmp_path):
    command("example", "rain-gauge", tmp_path)
    shown = command("rain", tmp_path / "gauge.csv", "-o", tmp_path / "rain.svg").stdout
    assert "Intensity" in (tmp_path / "rain.svg").read_text(encoding="utf-8")
    pasted = tomllib.loads(shown[shown.index("[run]") : shown.index("Wrote")])
    model = overland.load(tmp_path / "rain-gauge.toml")
    result = model.replace(pasted).run()
    assert result.balance.rain / result.area == pytest.approx(0.2e-3 * 197)
    assert "'Rain (mm)' as increments in mm, with times from 'Date', 'Time'" in str(
        result.summary()
    )
