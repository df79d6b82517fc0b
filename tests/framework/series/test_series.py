import datetime
import json
import os
import warnings

import netCDF4
import numpy as np
import pytest

import overland
from overland import DataWarning, InputError, Observed, Rain
from overland.series import read_record as reading
from support import MM_H, case, command, outside_data

JUNE = datetime.datetime(2020, 6, 13, 10)


def depths(rain, minutes, start=None):
    """The millimetres that have fallen by some times."""
    return rain.from_start(start).total(np.array(minutes) * 60.0) * 1e3


def five_minutely(heading, values, skip=()):
    times = (JUNE + datetime.timedelta(minutes=5 * row) for row in range(len(values)))
    rows = [f"{time},{value}" for time, value in zip(times, values, strict=True)]
    return "\n".join([f"time,{heading}", *(r for i, r in enumerate(rows) if i not in skip)])


# 2 mm in 10 min, 6 mm in the next 5, and 3 mm in the next 30.
STORM = {
    "rates": ("time (min),rain (mm/h)\n0,12\n10,72\n15,6\n45,0", {}),
    "preceding rates": ("time (min),rain (mm/h)\n10,12\n15,72\n45,6", {"stamp": "end"}),
    "corners": ("minutes,mm/h\n0,12\n10,12\n10,72\n15,72\n15,6\n45,6\n45,0", {}),
    "intervals": ("start_min,end_min,rain_mm_h\n0,10,12\n10,15,72\n15,45,6", {}),
    "durations": (
        "t (min),duration (min),rain (mm)\n0,10,2\n10,5,6\n15,30,3",
        {"kind": "increment"},
    ),
    "increments": ("time (min),rain (mm)\n0,0\n10,2\n15,6\n45,3", {"kind": "increment"}),
    "increments from 0": ("time (min),incremental rain (mm)\n10,2\n15,6\n45,3", {}),
    "increments ahead": (
        "time (min),rain (mm)\n0,2\n10,6\n15,3\n45,0",
        {"kind": "increment", "stamp": "start"},
    ),
    "totals": ("time (min),rain (mm)\n0,0\n10,2\n15,8\n45,11", {"kind": "cumulative"}),
    "totals on a baseline": ("time (min),cumulative (mm)\n0,100\n10,102\n15,108\n45,111", {}),
    "totals with a reset": ("time (min),accumulated rain (mm)\n0,0\n10,2\n15,8\n45,3", {}),
    "tips": ("time (min),count\n0,0\n10,4\n15,12\n45,6", {"kind": "tips", "tip": "0.5 mm"}),
    "hours and minutes": ("time,rain (mm/h)\n0:00,12\n0:10,72\n0:15,6\n0:45,0", {}),
    "no headings": ("0 12\n10 72\n15 6\n45 0", {"units": "mm/h", "time_units": "min"}),
    "newest first": ("rain (mm/h),time (min)\n0,45\n6,15\n72,10\n12,0", {}),
    "tenths": ("time (min),rain (0.1 mm)\n0,0\n10,20\n15,60\n45,30", {"kind": "increment"}),
    "one of two": ("t (min),A (mm/h),B (mm/h)\n0,1,12\n10,1,72\n15,1,6\n45,0,0", {"column": "b"}),
}


@pytest.mark.parametrize("way", STORM)
def test_one_storm_is_the_same_however_it_is_given(saved, way):
    text, hints = STORM[way]
    rain = Rain(file=saved(text), **hints)
    assert depths(rain, [5, 10, 15, 30, 45, 600]) == pytest.approx([1, 2, 8, 9.5, 11, 11])


def test_rates_increments_and_totals_give_the_same_hydrograph(saved):
    def route(way):
        text, hints = STORM[way]
        return case("plane", {"rain": {"file": saved(text), **hints}}).run().discharge

    with warnings.catch_warnings():
        warnings.simplefilter("error", DataWarning)
        assert route("rates").max() > 0
        assert route("increments") == pytest.approx(route("rates"), rel=1e-9, abs=1e-15)
        assert route("totals") == pytest.approx(route("rates"), rel=1e-9, abs=1e-15)


@pytest.mark.parametrize(
    ("heading", "spelling"),
    [
        *(
            ("time", spelling)
            for spelling in (
                "%Y-%m-%dT%H:%M:%S.000",
                "%Y/%m/%d %H:%M",
                "%d/%m/%Y %H:%M",
                "%m/%d/%y %I:%M:%S %p",
                "%d.%m.%Y %H:%M",
                "%d-%b-%Y %H:%M",
                "%a %d %B %Y %H:%M",
                '"%b %d, %Y %I:%M%p"',
                "%Y%m%d %H:%M",
                "%Y%m%d%H%M",
                "%Y%m%dT%H%M%S",
            )
        ),
        ("Date,Time", "%d/%m/%Y,%H:%M"),
        ("time,date", "%H%M,%Y-%m-%d"),
        ("year,month,day,hour,minute", "%Y,%m,%d,%H,%M"),
        ("date,time (min)", "%Y-%m-%d,6%M"),
        ("minutes since 2020-06-13 10:00", "%M"),
    ],
)
def test_the_usual_spellings_of_dates(saved, heading, spelling):
    later = JUNE + datetime.timedelta(minutes=5)
    text = f"{heading},rain (mm/h)\n{JUNE:{spelling}},12\n{later:{spelling}},0"
    record = Rain(file=saved(text)).record
    assert (record.origin, record.times[1]) == (JUNE, 300)


def test_the_order_of_day_and_month_is_never_guessed(saved):
    text = "date,rain (mm/h)\n01/02/2020 10:00,12\n01/02/2020 10:05,0"
    with pytest.raises(InputError, match="line 2: date_order"):
        Rain(file=saved(text))
    assert Rain(file=saved(text), date_order="dmy").record.origin.month == 2
    assert Rain(file=saved(text), date_order="month-first").record.origin.month == 1
    assert Rain(file=saved(text.replace("date", "date (dd/mm/yyyy)"))).record.origin.month == 2


@pytest.mark.parametrize(
    ("text", "hints", "message"),
    [
        ("time (min),rain\n0,1\n5,0", {}, "units: .*kind"),
        ("time (min),rain (mm)\n0,0\n5,1\n10,3", {}, "kind: "),
        ("time (min),rain (mm)\n0,0\n5,2\n10,5\n15,1\n20,3", {}, "kind: "),
        ("time,rain (mm/h)\n0,1\n5,0", {}, "time_units: "),
        ("time (min),rain (mm/h)\n0,1\n5,0", {"kind": "cumulative"}, "kind: .*does not go"),
        ("time (min),rain (mm)\n0,1\n5,0", {"kind": "rate"}, "kind: .*does not go"),
        ("time (min),tips\n0,1\n5,0", {}, "tip: "),
        ("time (min),rain\n0,0.2\n5,0", {"tip": "0.2 mm"}, "line 2: tip: .*whole number"),
        ("time (min),rain (mm)\n0,1\n5,0", {"tip": "0.2 mm"}, "tip: "),
        ("time (min),tips\n0,1\n5,0", {"tip": 0.2}, 'Did you mean "0.2 mm"'),
        ("time (min),A (mm/h),B (mm/h)\n0,1,2\n5,0,0", {}, "column: .*'A"),
        ("time (min),runoff (mm/h)\n0,1\n5,0", {}, "column: "),
        ("time (min),wind (m/s)\n0,0.001\n5,0", {}, "column: "),
        ("time (min),rain (mm/h)\n0,1\n5,0", {"column": "rian"}, "Did you mean 'rain'"),
        ("time (min),rain (mm/h)\n0,1\n5,-1\n9,0", {}, "line 3: .*missing = -1"),
        ("time (min),rain (m/s)\n0,50\n5,0", {}, "line 2: .*over the limit"),
        ("time (min),rain (mm/h)\n0,1\n9,2\n5,0\n12,0", {}, "line 4: .*earlier"),
        ("time (min),rain (mm/h)\n0,1\n,2\n5,0", {}, "line 3: .*no time"),
        ("time (min),rain (mm/h)\n0,1", {}, "interval: "),
        ("time (min),rain (mm/h)\n0,NA\n5,-9999", {}, "no values"),
        ("time (min),cumulative (mm)\n0,0\n5,10\n9,7", {}, "line 4: .*neither a reset"),
        ("start_s,end_s,rain_mm_h\n0,60,1\n30,90,1", {}, "line 3: .*overlaps"),
        ("time,rain (mm/h)\n2020-02-28 10:00,1\n2020-02-30 10:00,0", {}, "line 3: .*not a date"),
        ("site,time (s),rain (mm/h)\nA,0,1\nB,0,1\nA,9,0\nB,9,0", {}, "station: "),
        ("Nr;Station;Rain\n01.01;A;0,7\n01.02;B;0,2", {}, "not a time series"),
    ],
)
def test_what_cannot_be_known_is_refused_by_name(saved, text, hints, message):
    with pytest.raises(InputError, match=message):
        Rain(file=saved(text), **hints)


@pytest.mark.parametrize(
    "code", ["", "NaN", "M", "-9999", "-99.9", "-9", "99.9", "99.99", "999", "9999", "1e36"]
)
@pytest.mark.parametrize(
    ("kind", "values", "total"), [("increment", (0, 1, 2, 1), 4), ("cumulative", (0, 1, 2, 3), 3)]
)
def test_a_code_is_a_gap_and_never_rain(saved, code, kind, values, total):
    text = five_minutely("rain (mm)", [*values[:2], code, *values[2:]])
    rain = Rain(file=saved(text), kind=kind)
    assert depths(rain, [60]) == pytest.approx([total])
    assert "1 gap (2020-06-13 10:05 to" in rain.record.cautions(JUNE, 1200)[0]
    assert not any("gap" in caution for caution in rain.record.cautions(JUNE, 300))


def test_codes_can_be_added_or_turned_off(saved):
    path = saved("time (min),rain (mm/h)\n0,6\n10,77\n20,999\n30,0")
    assert depths(Rain(file=path, missing=77), [30]) == pytest.approx([1])
    assert depths(Rain(file=path, missing=[]), [30]) == pytest.approx([1082 / 6])


def test_99_is_a_rate_in_millimetres_but_a_code_in_inches(saved):
    path = saved("time (min),rain\n0,3\n10,99\n20,0")
    assert depths(Rain(file=path, units="mm/h"), [30]) == pytest.approx([17])
    assert depths(Rain(file=path, units="in/h"), [30]) == pytest.approx([12.7])


def test_rain_beyond_the_world_record_is_reported(saved):
    rain = Rain(file=saved(five_minutely("rain (in)", [0, 0.1, 9.99, 0])), kind="increment")
    assert "Line 4 holds more rain" in rain.record.remarks()[0]


def test_a_note_on_the_last_row_does_not_make_it_a_footer(saved):
    record = Observed(file=saved("time (s),flow (m3/s),note\n0,1,\n60,2,maximum")).record
    assert record.values.tolist() == [1, 2]


def test_a_total_or_a_hydrograph_may_pass_through_999(saved):
    totals = Rain(file=saved(five_minutely("cumulative (mm)", [997, 999, 999.9, 1001])))
    assert depths(totals, [5, 15]) == pytest.approx([2, 4])
    flows = Observed(file=saved(five_minutely("flow (m3/s)", [900, 999, 950, 9999, 800])))
    assert flows.record.values.tolist() == [900, 999, 950, 800]


@pytest.mark.parametrize(
    ("totals", "fallen"),
    [
        ([0, 4, 9, 0, 0, 2], 11),
        ([0, 5, 10, 0, 5, 10], 20),
        ([50, 50.1, 50, 50.1, 50, 51], 1),
        ([50, 51, 0, 52, 53], 3),
    ],
    ids=["reset", "two storms", "noise", "dropout"],
)
def test_a_running_total_makes_no_rain_of_its_falls(saved, totals, fallen):
    rain = Rain(file=saved(five_minutely("rain (mm)", totals)), kind="cumulative")
    assert depths(rain, [60]) == pytest.approx([fallen])


def test_a_rate_is_not_held_across_absent_rows(saved):
    path = saved(five_minutely("rain (mm/h)", [12] * 40 + [0], skip=range(4, 36)))
    assert depths(Rain(file=path), [600]) == pytest.approx([8])
    assert "1 gap (2020-06-13 10:20 to 2020-06-13 13:00)" in Rain(file=path).record.remarks()[-1]
    assert depths(Rain(file=path, interval="1 d"), [200]) == pytest.approx([40])


def test_a_change_of_logging_interval_is_no_gap(saved):
    skip = [row for row in range(20, 35) if row % 3 != 1]
    rain = Rain(file=saved(five_minutely("rain (mm/h)", [12] * 34 + [0], skip)))
    assert depths(rain, [600]) == pytest.approx([34])
    assert rain.record.remarks() == []


def test_the_last_rate_ends_and_the_run_is_told(saved):
    model = case("plane", {"rain": {"file": saved("time (min),rain (mm/h)\n0,60\n10,60")}})
    with pytest.warns(DataWarning, match="held for one interval, to 20 min"):
        result = model.run()
    assert result.balance.rain / result.area == pytest.approx(0.020)


def test_a_list_of_tips_is_not_spread_over_dry_days(saved):
    text = (
        "time\n2020-06-13 10:00:00\n2020-06-13 10:02:00\n2020-06-13 10:02:00\n2020-06-15 10:00:00"
    )
    rain = Rain(file=saved(text), tip="0.2 mm")
    assert depths(rain, [2, 47 * 60, 48 * 60], JUNE) == pytest.approx([0.4, 0.4, 0.6])


def test_overlapping_downloads_count_once(saved):
    text = five_minutely("rain (mm)", [0, 1, 2, 3])
    rain = Rain(file=saved("\n".join([text, *text.split("\n")[-2:]])), kind="increment")
    assert depths(rain, [60]) == pytest.approx([6])


def test_start_and_duration_cut_a_storm_from_a_record(saved):
    path = saved(five_minutely("rain (mm)", [0, 5] + [0] * 600 + [2, 4] + [0] * 20))
    model = case("plane", {"rain": {"file": path, "kind": "increment"}, "run.duration": "1 h"})
    assert model.start == JUNE
    with warnings.catch_warnings():
        warnings.simplefilter("error", DataWarning)
        result = model.replace({"run.start": "15 June 2020 12:07:30"}).run()
    assert result.balance.rain / result.area == pytest.approx(0.005)
    with pytest.warns(DataWarning, match="outside the record, which runs from 2020-06-13 10:00"):
        model.replace({"run.start": "2021-01-01"}).run()
    with pytest.warns(DataWarning, match="reaches beyond the record"):
        model.replace({"run.start": "2020-06-15 13:30"}).run()
    assert model.replace({"rain.rate": "5 mm/h"}).rain.kind is None


SPRING = """time,rain (mm/h)
2020-03-08 01:00-05:00,6
2020-03-08 03:00-04:00,12
2020-03-08 04:00-04:00,0"""


@pytest.mark.parametrize("start", ["2020-03-08 03:00", "2020-03-08T07:00Z", "2020-03-08 02:00 EST"])
def test_a_start_without_a_zone_is_read_on_the_rain_s_clock(saved, start):
    flows = saved("time (UTC),flow (m3/s)\n2020-03-08 07:00,1\n2020-03-08 07:30,2", "flow.csv")
    changes = {"rain": {"file": saved(SPRING)}, "observed": {"file": flows}, "run.start": start}
    model = case("plane", changes)
    assert depths(model.rain, [60, 120], model.start) == pytest.approx([12, 12])
    assert model.observed.hydrograph(model.start, 1)[0].tolist() == [0, 1800]


def test_a_record_without_a_zone_is_read_on_the_start_s_clock_with_a_caution(saved):
    record = Rain(file=saved(five_minutely("rain (mm/h)", [12, 0]))).record
    start = datetime.datetime.fromisoformat("2020-06-13 10:00+02:00")
    assert record.times_from(start)[0] == 0
    assert "time_zone" in record.cautions(start, 600)[0]


def test_the_hour_that_repeats_in_autumn_needs_the_zone(saved):
    faces = ["01:30", "02:00", "02:30", "02:00", "02:30", "03:00"]
    rows = [f"2020-10-25 {face},{depth}" for depth, face in enumerate(faces)]
    path = saved("\n".join(["time,rain (mm)", *rows]))
    with pytest.raises(InputError, match=r"line 5: .*time_zone"):
        Rain(file=path, kind="increment")
    rain = Rain(file=path, kind="increment", time_zone="Europe/Berlin")
    assert depths(rain, [30, 60, 90, 120, 150]) == pytest.approx([1, 3, 6, 10, 15])


def test_observations_may_be_noisy_and_their_times_end_up_rising(saved):
    path = saved("time (s),Q (L/s)\n0,-1\n60,2\n60,4\n120,\n180,5")
    observed = Observed(file=path)
    assert observed.record.times.tolist() == [0, 60, 180]
    assert observed.record.values == pytest.approx([-1e-3, 3e-3, 5e-3])
    assert observed.inlined(None, 600).record.values.tolist() == observed.record.values.tolist()
    assert "outside" in Observed(file=path, offset="2 h").record.cautions(None, 600)[0]


def test_collected_volumes_stand_at_the_middle_of_their_intervals(saved):
    record = Observed(file=saved("time (s),cumulative runoff (L)\n0,0\n60,6\n120,18")).record
    assert record.times.tolist() == [30, 90]
    assert record.values == pytest.approx([1e-4, 2e-4])


def test_a_stage_is_not_taken_for_discharge(saved):
    with pytest.raises(InputError, match="stage cannot stand"):
        Observed(file=saved("time (s),depth (m)\n0,0.5\n60,0.3\n120,0.1\n180,0.05"))


@pytest.mark.filterwarnings("ignore::overland.OverlandWarning")
@pytest.mark.parametrize("start", [None, "2020-06-13 10:00", "2020-06-13 10:00+02:00"])
@pytest.mark.parametrize("suffix", [".csv", ".nc"])
def test_our_own_results_are_read_without_hints(tmp_path, suffix, start):
    model = case("v-catchment", {"run.start": start})
    result, path = model.run(), tmp_path / f"result{suffix}"
    result.save(path)
    times, flows = Observed(file=path).hydrograph(model.start, result.area)
    assert times == pytest.approx(result.time)
    assert flows == pytest.approx(result.discharge)
    inflow = overland.Inflow(file=path).from_start(model.start)
    assert inflow.at(result.time) == pytest.approx(result.discharge)
    if suffix == ".nc":
        fallen = Rain(file=path).from_start(model.start).total(1e6)
        assert fallen * result.area == pytest.approx(result.balance.rain)


def test_a_cf_series_in_netcdf(tmp_path):
    with netCDF4.Dataset(tmp_path / "rain.nc", "w") as file:
        file.createDimension("time", 3)
        file.createDimension("point", 1)
        time = file.createVariable("time", "f8", ("time",))
        time.units, time[:] = "hours since 2020-6-13 10:0:0", [0, 1, 2]
        flux = file.createVariable("flux", "f4", ("time", "point"), fill_value=1e20)
        flux.units, flux.standard_name = "kg m-2 s-1", "precipitation_flux"
        flux[:] = np.ma.masked_invalid([[1e-3], [np.nan], [0]])
        air = file.createVariable("tas", "f4", ("time",))
        air.units, air[:] = "K", 290
    record = Rain(file=tmp_path / "rain.nc").record
    assert record.origin == JUNE.replace(tzinfo=datetime.UTC)
    assert record.values[:3] == pytest.approx([3.6 * MM_H, 0, 0])
    assert record.gaps.tolist() == [[3600, 7200]]


@pytest.mark.parametrize("settled", [False, True])
def test_a_file_is_parsed_again_only_when_it_changes(saved, monkeypatch, settled):
    if settled:
        monkeypatch.setattr(reading, "_COARSEST_TIMESTAMP", -np.inf)
    path = saved("time (s),flow (m3/s)\n0,1\n60,2")
    model = case("plane", {"observed": {"file": path}})
    values = model.observed.record.values
    assert model.replace({"observed.offset": 5}).observed.record.values is values
    before = path.stat()
    while path.stat().st_ctime_ns == before.st_ctime_ns or path.read_text().endswith("2"):
        saved("time (s),flow (m3/s)\n0,1\n60,3")
        os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))
        if os.name == "nt":  # where ctime is when the file was made
            os.utime(path)
            break
    assert model.replace({"observed.offset": 5}).observed.record.values.tolist() == [1, 3]


def test_the_rain_command_lists_the_storms(saved):
    path = saved(five_minutely("gauge", [0, 5] + [0] * 100 + [2, 4, 0]))
    assert command("rain", path).exit_code == 2
    words = ("rain", path, "units=mm", "kind=increment")
    summary = json.loads(command(*words, "--json").stdout)
    assert summary["total_mm"] == pytest.approx(11)
    assert [(s["start"], s["duration_s"], s["peak_mm_h"]) for s in summary["storms"]] == [
        ("2020-06-13T10:00:00", 300, pytest.approx(60)),
        ("2020-06-13T18:25:00", 600, pytest.approx(48)),
    ]
    assert len(json.loads(command(*words, "--json", "--dry", "12 h").stdout)["storms"]) == 1
    shown = command(*words, "--units", "us").stdout
    assert "0.433 in" in shown
    assert "start = 2020-06-13 18:25:00" in shown


def test_the_treynor_storm():
    rain = Rain(file=outside_data("treynor", "rain.csv"))
    assert depths(rain, [1000]) == pytest.approx([155.9], abs=0.05)
    observed = Observed(file=outside_data("treynor", "hydrograph.csv"))
    assert observed.record.values.max() == pytest.approx(12.4, abs=0.05)
