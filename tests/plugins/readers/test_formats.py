"""Small synthetic files in each logger's and agency's format, and some real ones."""

import datetime

import numpy as np
import pytest

import overland
from overland import InputError, Observed, Rain

CFS = 0.3048**3


@pytest.fixture
def read(tmp_path):
    def read(text, series=Rain, **hints):
        (tmp_path / "file.txt").write_text(text, encoding="utf-8")
        return series(file=tmp_path / "file.txt", **hints).record

    return read


def wet(record):
    """The start, the minutes and the millimetres of each step that has rain."""
    steps = zip(record.times.tolist(), np.diff(record.times).tolist(), record.values, strict=False)
    return [
        (record.when(time)[5:], round(length / 60, 3), round(float(rate) * length * 1e3, 3))
        for time, length, rate in steps
        if rate
    ]


def gaps(record):
    return [(record.when(start)[5:], record.when(end)[5:]) for start, end in record.gaps.tolist()]


@pytest.mark.parametrize("reader", overland.components(overland.Reader).values())
def test_each_sample_is_recognised_by_its_reader_alone(read, reader):
    readers = overland.components(overland.Reader).values()
    assert [other for other in readers if other().recognises(reader.sample)] == [reader]
    assert wet(read(reader.sample, **dict(reader.sample_hints)))


ARS = """\
#Breakpoint Data sorted by gage, depth in millimeters.
#Gage 7 was turned off 9/1/1980 and was turned back on 10/1/1980.
#Gage 8 was turned off 1/1/1980 and was turned back on 2/1/1980.
#Gage,Date,Time,Duration,Depth,Time_Est,Rainfall_Rate,Rainfall_Est
7,8/4/1980,23:50,0,0.00,N,30.0,N
7,8/4/1980,23:50,10,5.00,N,6.0,N
7,8/4/1980,23:50,30,7.00,N,0.0,N
7,11/2/1980,06:00,0,0.00,N,1.0,N
7,11/2/1980,06:00,60,1.00,Y,0.0,Y
"""


def test_ars_storms_run_on_from_their_starts(read):
    record = read(ARS)
    assert wet(record) == [("08-04 23:50", 10, 5), ("08-05 00:00", 20, 2), ("11-02 06:00", 60, 1)]
    assert gaps(record) == [("09-01 00:00", "10-01 00:00")]


def test_ars_needs_one_gage_and_its_units(read):
    both = ARS + "8,8/4/1980,23:55,0,0,N,1,N\n8,8/4/1980,23:55,5,3,N,0,N\n"
    with pytest.raises(InputError, match="station: holds 2 stations"):
        read(both)
    assert wet(read(both, station=8)) == wet(read(both, column="8")) == [("08-04 23:55", 5, 3)]
    with pytest.raises(InputError, match="units: "):
        read(ARS.partition("\n")[2])


PENDANT = """\
\ufeff"Plot Title: 100"
"#","Date","Time, GMT+02:00","Temp, °C (LGR S/N: 100, SEN S/N: 100)",\
"Event, units (LGR S/N: 100, SEN S/N: 100)","Coupler Attached (LGR S/N: 100)"
1,24/07/21,01:00:00 PM,20.1,0.00,,Details
2,24/07/21,03:00:00 PM,19.5,,,Series: Event, Event
3,24/07/21,03:10:00 PM,,1.00,
4,24/07/21,03:12:00 PM,,2.00,
5,24/07/21,03:12:00 PM,,3.00,
6,24/07/21,04:00:00 PM,,,Logged
7,24/07/21,04:01:00 PM,,3.00,
"""


def test_hobo_counts_tips_among_other_rows(read):
    with pytest.raises(InputError, match="tip: "):
        read(PENDANT)
    expected = [("07-24 14:10+02:00", 60, 0.2), ("07-24 15:10+02:00", 2, 0.4)]
    record = read(PENDANT, tip="0.2 mm")
    assert (wet(record), gaps(record)) == (expected, [])
    assert wet(read(PENDANT.replace("Event, units", "Rainfall, mm")))[1][2] == 2


def test_a_hobo_smart_sensor_gives_each_interval_s_rain(read):
    rows = [f"{n};2021-07-24 15:{5 * n:02}:00;{mm}" for n, mm in enumerate(["0,0", "0,2", "0,6"])]
    heading = '"#";"Date Time, GMT-07:00";"Rain, mm (LGR S/N: 100, SEN S/N: 200)"'
    assert [step[1:] for step in wet(read("\n".join([heading, *rows])))] == [(5, 0.2), (5, 0.6)]


TOA5 = """\
"TOA5","Station","CR300","1","CR300.Std.10","CPU:a.CR300","1","Table10"
"TIMESTAMP","RECORD","BattV_Min","Rain_in_Tot","RainRate_Max","Flow"
"TS","RN","Volts","inch","in/hr","L/s"
"","","Min","Tot","Max","Smp"
"2021-07-24 23:40:00",0,12.6,0.1,1,2
"2021-07-24 23:50:00",1,12.6,"NAN",1,"NAN"
"2021-07-24 24:00:00",2,12.6,0.2,1,4
"2021-07-25 02:00:00",3,12.6,0.1,1,3
"""


def test_toa5_stamps_end_their_intervals(read):
    record = read(TOA5)
    assert wet(record) == [
        ("07-24 23:30", 10, 2.54),
        ("07-24 23:50", 10, 5.08),
        ("07-25 01:50", 10, 2.54),
    ]
    assert gaps(record) == [("07-24 23:40", "07-24 23:50"), ("07-25 00:00", "07-25 01:50")]
    assert read(TOA5, Observed).values == pytest.approx([2e-3, 4e-3, 3e-3])
    assert wet(read(TOA5 + TOA5)) == wet(record)


def test_a_toa5_sample_is_not_assumed_to_be_a_total(read):
    with pytest.raises(InputError, match="kind: "):
        read(TOA5.replace('"Tot"', '"Smp"'))


def noaa(*rows, fixed=False):
    """Rows of the hour of 24 July, the value and the flag."""
    table = [("STATION", "STATION_NAME", "DATE", "HPCP", "Measurement Flag", "Quality Flag")]
    table += [("COOP:000001", "A B US", f"20130724 {h:02}:00", v, f, " ") for h, v, f in rows]
    if not fixed:
        return "\n".join(",".join(row) for row in table)
    table.insert(1, ("-" * 16,) * 6)
    return "\n".join(" ".join(cell.ljust(16) for cell in row) for row in table)


@pytest.mark.parametrize("fixed", [False, True])
@pytest.mark.parametrize(
    "values", [("0.10", "0.50", "1.20"), ("10", "50", "120"), ("2.54", "12.70", "30.48")]
)
def test_noaa_units_are_told_by_the_values(read, values, fixed):
    record = read(noaa(*zip((3, 4, 9), values, "   ", strict=True), fixed=fixed))
    assert wet(record) == [
        ("07-24 02:00", 60, 2.54),
        ("07-24 03:00", 60, 12.7),
        ("07-24 08:00", 60, 30.48),
    ]
    assert gaps(record) == []


@pytest.mark.parametrize("values", [("0.25", "0.51"), ("2.5", "5.1"), ("3.00", "12.00")])
def test_noaa_values_that_could_be_either_are_refused(read, values):
    text = noaa((3, values[0], ""), (4, values[1], ""))
    with pytest.raises(InputError, match="units: "):
        read(text)
    assert wet(read(text, units="mm"))[0][2] == float(values[0])


@pytest.mark.parametrize("fixed", [False, True])
def test_noaa_flags_mark_gaps_and_accumulations(read, fixed):
    rows = [(1, "0.00", "g"), (2, "999.99", "["), (5, "999.99", "]"), (7, "0.00", "T")]
    rows += [(10, "999.99", "a"), (13, "0.40", "A"), (15, "999.99", "{"), (16, "999.99", "}")]
    record = read(noaa(*rows, (20, "0.10", " "), fixed=fixed))
    assert wet(record) == [("07-24 09:00", 240, 10.16), ("07-24 19:00", 60, 2.54)]
    assert gaps(record) == [("07-24 01:00", "07-24 05:00"), ("07-24 14:00", "07-24 16:00")]


def test_noaa_quarter_hours_and_rows_of_a_day(read):
    text = "STATION,DATE,QGAG,QPCP,Measurement Flag\nCOOP:1,20130724 10:15,12.3,0.10,\n"
    assert wet(read(text)) == [("07-24 10:00", 15, 2.54)]
    headings = ",".join(f"HR{h:02}Val,HR{h:02}MF,HR{h:02}QF" for h in range(24))
    day = ",".join(f"{ {0: 5, 3: -9999, 23: 10}.get(h, 0) },," for h in range(24))
    record = read(f"STATION,DATE,{headings}\nUSC1,2020-07-24,{day}")
    assert wet(record) == [("07-24 00:00", 60, 1.27), ("07-24 23:00", 60, 2.54)]
    assert gaps(record) == [("07-24 03:00", "07-24 04:00")]


SWMM = ";Rain at G1\nG1 2004 1 17 22 0 0.1\nG1\t2004\t01\t17\t24\t00\t0.3\nG1 2004 1 18 1 0 0.4\n"


def test_swmm_stamps_start_their_intervals_and_dry_times_are_left_out(read):
    with pytest.raises(InputError, match=r"units: .*interval"):
        read(SWMM)
    record = read(SWMM, units="in/h", interval="30 min")
    assert wet(record)[:2] == [("01-17 22:00", 30, 1.27), ("01-18 00:00", 30, 3.81)]
    assert record.remarks() == []
    volumes = read(SWMM, units="mm", interval="1 h", kind="increment")
    assert [step[2] for step in wet(volumes)] == [0.1, 0.3, 0.4]
    totals = read(SWMM, units="mm", interval="1 h", kind="cumulative")
    assert wet(totals) == [
        ("01-17 22:00", 60, 0.1),
        ("01-18 00:00", 60, 0.2),
        ("01-18 01:00", 60, 0.1),
    ]
    with pytest.raises(InputError, match="station: "):
        read(SWMM + "G2 2004 1 17 22 0 0.1\n", units="in/h", interval="1 h")


RDB = """\
# Synthetic
agency_cd|site_no|datetime|tz_cd|12345_00060|12345_00060_cd|12346_00045|12346_00045_cd
5s|15s|20d|6s|14n|10s|14n|10s
USGS|0001|2020-11-01 01:00|EDT|10|A|0.00|A
USGS|0001|2020-11-01 01:30|EDT|Ice|P|0.10|A
USGS|0001|2020-11-01 01:00|EST|30|A|Eqp|P
USGS|0001|2020-11-01 01:30|EST|Zfl|A|0.20|A
""".replace("|", "\t")


def test_rdb_follows_the_clock_back_in_autumn(read):
    record = read(RDB)
    assert wet(record) == [("11-01 01:00-04:00", 30, 2.54), ("11-01 01:00-05:00", 30, 5.08)]
    assert np.diff(record.gaps).tolist() == [[1800]]
    flows = read(RDB, Observed)
    assert flows.times.tolist() == [0, 3600, 5400]
    assert flows.values == pytest.approx([10 * CFS, 30 * CFS, 0])
    assert wet(read(RDB, column="00045")) == wet(record)


def test_rdb_of_several_sites_or_of_days(read):
    both = RDB + RDB.replace("0001", "0002").replace("0.20", "0.50")
    with pytest.raises(InputError, match="station: "):
        read(both)
    assert wet(read(both, station="0002"))[1][2] == 12.7
    daily = "agency_cd\tsite_no\tdatetime\t1_00045_00006\n5s\t15s\t20d\t14n\n"
    daily += "USGS\t1\t2020-07-24\t1.00\nUSGS\t1\t2020-07-25\t0.00\n"
    assert wet(read(daily)) == [("07-24 00:00", 1440, 25.4)]


def test_a_reader_needs_only_datetimes_and_values():
    times = [datetime.datetime(2020, 1, 1, hour, tzinfo=datetime.UTC) for hour in (0, 1)]
    readings = overland.Readings(times=times, values=[1, 2])
    assert np.diff(readings.times.seconds).tolist() == [3600]
    with pytest.raises(ValueError, match="as many"):
        overland.Readings(times=times, values=[1])


def test_a_toa5_mean_is_observed_at_the_middle_of_its_interval(read):
    text = TOA5.replace('"Smp"', '"Avg"').replace('"NAN",1,"NAN"', '"INF",1,3')
    assert read(text, Observed).origin == datetime.datetime(2021, 7, 24, 23, 35)
    assert read(text, Observed).times.tolist() == [0, 600, 1200, 8400]
    assert wet(read(text.replace("BattV_Min", "Drain_Tot").replace('"Min"', '"Tot"'))) == wet(
        read(TOA5)
    )


def test_a_hobo_station_s_accumulated_rain_is_a_running_total(read):
    rows = [f"{n},2021-07-24 15:{5 * n:02}:00,{mm}" for n, mm in enumerate([4, 4.2, 4.8])]
    heading = '"#","Date Time, GMT-07:00","Accumulated Rain, mm (LGR S/N: 100, SEN S/N: 200)"'
    assert [step[1:] for step in wet(read("\n".join([heading, *rows])))] == [(5, 0.2), (5, 0.6)]


def test_noaa_days_that_are_absent_and_values_that_fail_are_gaps(read):
    headings = ",".join(f"HR{h:02}Val,HR{h:02}MF,HR{h:02}QF" for h in range(24))
    day = ",".join({1: "5,,", 2: "90,,K"}.get(h, "0,Z,") for h in range(24))
    record = read(f"STATION,DATE,{headings}\nUSC1,2020-07-24,{day}\nUSC1,2020-07-27,{day}")
    assert [step[2] for step in wet(record)] == [1.27, 1.27]
    assert gaps(record)[:2] == [("07-24 02:00", "07-24 03:00"), ("07-25 00:00", "07-27 00:00")]
    assert "flagged K on line 2" in record.remarks()[0]
    joined = (
        'STATION,DATE,HPCP,HPCP_ATTRIBUTES\n1,20130724 03:00,0.10,","\n1,20130724 04:00,0.90,",R"'
    )
    assert wet(read(joined)) == [("07-24 02:00", 60, 2.54)]


def test_rdb_blanks_are_gaps_only_where_a_value_was_due(read):
    """Discharge every 5 minutes, and rain every 10 until the gauge fails."""
    rain = ["0.00", "", "0.10", "", "0.20", "", "", "", "0.10", "", "0.00", "", "", ""]
    rows = [
        f"USGS\t1\t2020-07-24 {n // 12:02}:{n % 12 * 5:02}\tUTC\t9\tA\t{v}\tA"
        for n, v in enumerate(rain)
    ]
    record = read("\n".join([*RDB.split("\n")[:3], *rows]))
    assert [step[1:] for step in wet(record)] == [(10, 2.54), (10, 5.08), (10, 2.54)]
    assert (record.gaps / 60).tolist() == [[20, 30], [50, 65]]


INP = """\
[OPTIONS]
FLOW_UNITS CFS
[RAINGAGES]
G1 VOLUME 0.5 1.0 TIMESERIES S1
G2 CUMULATIVE 1:00 1.0 TIMESERIES S2
G3 INTENSITY 1:00 1.0 FILE "rain.dat" G3 IN
[TIMESERIES]
;;Name Date Time Value
S1 06/02/2021 23:30 0.1 24:00 0.2 ; two points
S1 26.5 0.3
S2 0 0.5 1 0.4
"""


def test_a_swmm_model_s_gages_say_how_to_read_its_series(read):
    with pytest.raises(InputError, match="station: holds 3"):
        read(INP)
    expected = [("06-02 23:30", 30, 2.54), ("06-03 00:00", 30, 5.08), ("06-03 02:30", 30, 7.62)]
    assert wet(read(INP, station="G1")) == wet(read(INP, station="S1")) == expected
    assert [step[1:] for step in wet(read(INP, station="G2"))] == [(60, 12.7), (60, 10.16)]
    with pytest.raises(InputError, match=r"line 6: .*'rain\.dat'"):
        read(INP, station="G3")


def test_noaa_columns_may_be_moved_and_totalled_in_a_spreadsheet(read):
    text = "Quality Flag,Measurement Flag,HPCP,DATE,STATION\n,,0.10,20130724 03:00,COOP:1\n"
    text += "R,,0.90,20130724 04:00,COOP:1\n,,1.00,,Total"
    assert wet(read(text)) == [("07-24 02:00", 60, 2.54)]
