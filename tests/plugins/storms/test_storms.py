"""The design storms, against their definitions."""

import math

import attrs
import numpy as np
import pytest
from scipy.optimize import brentq

import overland
from overland import testing
from support import MM_H

MINUTE, HOUR, INCH = 60.0, 3600.0, 0.0254
PLANE = {"type": "plane", "length": 100, "width": 10, "slope": 0.02}
PLANE["friction"] = {"type": "manning", "n": 0.1}
DEPTHS = {5: 0.6, 10: 0.95, 15: 1.2, 30: 1.7, 60: 2.2, 120: 2.7, 180: 3.0, 360: 3.6, 1440: 5.0}
PAIRS = [[f"{minutes} min", f"{inches} in"] for minutes, inches in DEPTHS.items()]
CHICAGO = {"type": "chicago", "a": "1000 mm/h", "b": "8 min", "c": 0.8, "duration": "3 h"}
# Synthetic values, in the layout of NOAA's server.
ATLAS = """\
Point precipitation frequency estimates (inches)
NOAA Atlas 14 Volume 2 Version 3
Data type: Precipitation depth
Location name (ESRI Maps): Nowhere, Ohio, USA

PRECIPITATION FREQUENCY ESTIMATES
by duration for ARI (years):, 2,10,100
5-min:, 0.400,0.600,0.800
60-min:, 1.50,2.20,3.10
24-hr:, 3.00,5.00,8.00
2-day:, 3.50,5.80,9.10

PRECIPITATION FREQUENCY ESTIMATES AT UPPER BOUND OF 90% CONFIDENCE INTERVAL
by duration for ARI (years):, 2,10,100
5-min:, 0.500,0.700,0.900
"""


def rain(**keys):
    storm = overland.Storm.coerce(keys)
    testing.check_storm(storm)
    return storm.hyetograph()


def wettest(steps, span):
    """The most that falls in any window. One end of that window is at a change of rate."""
    starts = np.concatenate((steps.times, steps.times - span)).clip(0)
    return (steps.total(starts + span) - steps.total(starts)).max()


@pytest.mark.parametrize(
    ("distribution", "hour", "share"),
    [("I", 10, 0.515), ("IA", 8, 0.425), ("II", 12, 0.663), ("III", 12, 0.5)],
)
def test_an_nrcs_storm_follows_its_table(distribution, hour, share):
    steps = rain(type="nrcs", distribution=distribution, depth="4.8 in")
    assert steps.total(hour * HOUR) == pytest.approx(share * 4.8 * INCH)
    assert steps.total(30 * HOUR) == pytest.approx(4.8 * INCH, rel=1e-12)


def test_a_short_nrcs_storm_is_the_wettest_part_of_the_day():
    day, short = (
        rain(type="nrcs", distribution="II", depth=0.1, duration=d) for d in (86400, 7200)
    )
    assert short.rates.max() == pytest.approx(day.rates.max() * 0.1 / wettest(day, 7200))


@pytest.mark.parametrize("peak_position", [0, 0.3, 0.5, 1])
@pytest.mark.parametrize("interval", [None, "1 min", "7 min"])
def test_alternating_blocks_hold_the_depth_of_every_duration(peak_position, interval):
    keys = {"depths": PAIRS, "peak_position": peak_position, "interval": interval}
    steps = rain(type="alternating-block", **keys)
    for minutes, inches in DEPTHS.items():
        assert wettest(steps, minutes * MINUTE) == pytest.approx(inches * INCH, rel=1e-3)
    assert steps.total(24 * HOUR) == pytest.approx(5 * INCH, rel=1e-12)
    assert steps.times[steps.rates.argmax()] == pytest.approx(peak_position * 86400, abs=420)


def test_the_second_block_follows_the_first_and_the_third_precedes_it():
    intensities = [[600 * (row + 1), mean * MM_H] for row, mean in enumerate([60, 50, 42, 36, 31])]
    steps = rain(type="alternating-block", intensities=intensities)
    assert steps.rates / MM_H == pytest.approx([11, 26, 60, 40, 18, 0])


def test_a_duration_between_two_rows_has_the_depth_of_a_power_law():
    steps = rain(type="alternating-block", depths=[[600, 0.01], [9600, 0.04]], duration=2400)
    assert steps.total(2400) == pytest.approx(0.02)


@pytest.mark.parametrize(
    "text",
    [
        ATLAS,
        ATLAS.replace("ARI (years):, 2,10,100", "AEP:, '1/2,'1/10,'1/100"),
        ATLAS.replace(",", ";").replace(".", ",").replace("\n", ";;\r\n"),
        ATLAS.replace("(inches)", "(millimeters/hour)")
        .replace("0.600", "182.88")
        .replace("2.20", "55.88")
        .replace("5.00", "5.291667"),
    ],
    ids=["depths", "annual maxima", "from a spreadsheet", "metric intensities"],
)
def test_an_atlas_14_table_gives_the_storm_of_a_return_period(text, tmp_path):
    (tmp_path / "atlas.csv").write_text(text)
    steps = rain(type="alternating-block", file=tmp_path / "atlas.csv", return_period="10 yr")
    assert steps.times[-1] == pytest.approx(24 * HOUR)
    for span, inches in ((300, 0.6), (HOUR, 2.2), (24 * HOUR, 5.0)):
        assert wettest(steps, span) == pytest.approx(inches * INCH, rel=1e-6)


def test_a_table_beside_the_model_is_found_swept_and_kept_from_harm(tmp_path):
    (tmp_path / "atlas.csv").write_text(ATLAS)
    storm = {"type": "alternating-block", "file": tmp_path / "atlas.csv", "return_period": 2}
    model = overland.Model(run={"duration": "25 h"}, rain={"storm": storm}, surfaces={"a": PLANE})
    model.save(tmp_path / "lot.toml")
    model = overland.load(tmp_path / "lot.toml")
    assert '"atlas.csv"' in (tmp_path / "lot.toml").read_text()
    assert tmp_path / "atlas.csv" in model.input_files()
    swept = overland.sweep(model, {"rain.storm.return_period": [2, 100]}, workers=1)
    assert swept.outflow == pytest.approx(np.array([3, 8]) * INCH * 1000, rel=0.01)


@pytest.mark.parametrize("peak_position", [0, 0.375, 1])
def test_a_chicago_storm_has_the_intensity_of_its_formula_for_every_duration(peak_position):
    steps = rain(**CHICAGO, peak_position=peak_position)
    for minutes in (5, 10, 35, 180):
        mean = wettest(steps, minutes * MINUTE) / (minutes * MINUTE)
        assert mean / MM_H == pytest.approx(1000 / (minutes + 8) ** 0.8)
    assert steps.total(peak_position * 3 * HOUR) == pytest.approx(
        peak_position * steps.total(3 * HOUR)
    )


def test_a_chicago_formula_may_count_hours():
    steps = rain(type="chicago", a="30 mm/h", c=0.7, duration="2 h", time_unit="1 h")
    assert wettest(steps, HOUR) == pytest.approx(0.03)


@pytest.mark.parametrize(("tp", "ip"), [(0.3, 4), (0, 1.03), (1, 29.4), (0.07, 200), (0.5, 1.5)])
def test_a_cligen_storm_follows_the_double_exponential(tp, ip):
    steps = rain(type="cligen", depth="20 mm", duration="2 h", tp=tp, ip=ip)
    tp, ip = min(tp or 0.01, 0.99), min(ip, 60)
    u = brentq(lambda u: 1 - math.exp(-u) - u / ip, 1e-6, 61)
    expected = [
        tp / u * math.log(1 + y * u * math.exp(u) / (ip * tp))
        if y <= tp
        else tp - (1 - tp) / u * math.log(1 - u * (y - tp) / (ip * (1 - tp)))
        for y in np.arange(20) / 20
    ]
    assert steps.times / (2 * HOUR) == pytest.approx([*expected, 1])
    assert steps.total(steps.times) == pytest.approx(np.arange(21) * 1e-3)


@pytest.mark.parametrize("ip", [0, 1])
def test_a_cligen_storm_without_a_peak_is_even(ip):
    steps = rain(type="cligen", depth="20 mm", duration="2 h", tp=0.4, ip=ip)
    assert steps.rates[:-1] == pytest.approx(10 * MM_H)


def test_a_sweep_finds_the_critical_duration():
    """Even rain gives its greatest peak when it lasts about as long as the plane takes to fill."""
    storm = {**CHICAGO, "c": 0.7, "interval": "1 h"}
    model = overland.Model(run={"duration": "3 h"}, rain={"storm": storm}, surfaces={"a": PLANE})
    minutes = np.array([5, 10, 20, 40, 80])
    cases = {
        f"{m} min": {"rain.storm.duration": m * 60, "rain.storm.interval": m * 60} for m in minutes
    }
    peaks = overland.sweep(model, {"storm": {"cases": cases}}, workers=1).peak_discharge
    rates, alpha = 1000 / (minutes + 8) ** 0.7 * MM_H, 0.02**0.5 / 0.1
    exact = 10 * np.minimum(rates * 100, alpha * (rates * minutes * 60) ** (5 / 3))
    assert peaks == pytest.approx(exact, rel=0.01)


def test_a_run_that_ends_before_its_storm_is_warned():
    model = overland.Model(run={"duration": "1 h"}, rain={"storm": CHICAGO}, surfaces={"a": PLANE})
    with pytest.warns(overland.OverlandWarning, match="lasts 3 h, but the run ends at 60 min"):
        model.run()


@pytest.mark.parametrize(
    ("keys", "complaint"),
    [
        ({"type": "nrcs", "distribution": "II", "depth": 4.8}, "bare number"),
        ({"type": "nrcs", "distribution": "V", "depth": 0.1}, "distribution"),
        ({**CHICAGO, "a": 1000}, "1000 mm/h"),
        ({**CHICAGO, "duration": 120}, "duration: is 120 s"),
        ({**CHICAGO, "c": 1.2}, "falls beyond 40 min"),
        ({**CHICAGO, "duration": "30 d", "interval": 1}, "over the limit"),
        ({"depths": [PAIRS[1], PAIRS[0]]}, r"depths\.1: 5 min comes after 10 min"),
        ({"depths": [PAIRS[0], ["1 h", "2 mm"]]}, r"depths\.1: .* less rain"),
        ({"depths": [PAIRS[0], ["10 min", "2 in"]]}, "more intense"),
        ({"depths": [[5, "1 in"]]}, r"depths\.0\.duration"),
        ({"depths": ["5 min"]}, "pair"),
        ({"depths": PAIRS, "duration": "2 d"}, "beyond the table"),
        ({"depths": PAIRS, "return_period": 10}, "only applies to a file"),
        ({}, "needs a table"),
        ({"file": "atlas.csv"}, "return_period: is missing"),
        ({"file": "atlas.csv", "return_period": 25}, "Choose from 2, 10, 100"),
        ({"file": "cut.csv", "return_period": 2}, "line 9"),
        ({"file": "other.csv", "return_period": 2}, "is not a NOAA Atlas 14 table"),
    ],
)
def test_a_faulty_storm_is_refused_with_its_remedy(keys, complaint, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    files = {"atlas": ATLAS, "cut": ATLAS.partition(",3.10")[0], "other": "time,rain\n0,1\n"}
    for name, text in files.items():
        (tmp_path / f"{name}.csv").write_text(text)
    with pytest.raises(overland.InputError, match=complaint):
        overland.Rain(storm={"type": "alternating-block", **keys})


@pytest.mark.parametrize(
    ("times", "rates", "complaint"),
    [
        ([0, 600], [1e-5, 1e-5], "last rate"),
        ([60, 600], [1e-5, 0], "begin at 0"),
        ([0, 600, 600], [1e-5, 1e-5, 0], "rise"),
        ([0, 600], [-1e-5, 0], "negative"),
        ([0, 600], [2e-5, 0], "depth is 0.012 where it should be 0.006"),
    ],
)
def test_the_conformance_check_finds_a_faulty_storm(times, rates, complaint):
    @attrs.frozen
    class Faulty(overland.Storm):
        """Has one fault."""

        name = "faulty"
        depth: float = overland.parameter(default=0.006, units="m", doc="Of the storm.")

        def hyetograph(self):
            return overland.Steps(np.array(times), np.array(rates))

    with pytest.raises(testing.ConformanceError, match=complaint):
        testing.check_storm(Faulty())
