"""Rain, inflow, observations and beds from pandas, xarray and plain arrays."""

import datetime
import pickle

import numpy as np
import pandas as pd
import pint
import pytest
import xarray as xr

import overland
from overland import DataWarning, InputError, Observed, Rain
from overland.core.bed import Bed
from overland.core.measured_depths import Measured
from support import case

pytestmark = pytest.mark.filterwarnings("error::overland.DataWarning")

# 2 mm in 10 min, 6 mm in the next 10, and 3 mm in the next.
RATES, MINUTES = np.array([12.0, 36, 18, 0]), np.arange(0, 40, 10)
DATES = pd.date_range("2020-06-13 10:00", periods=4, freq="10min")
SERIES = pd.Series(RATES, DATES)
ARRAY = xr.DataArray(RATES, {"time": DATES}, attrs={"units": "mm h-1"})
WAYS = {
    "series": {"data": SERIES, "units": "mm/h"},
    "units in its name": SERIES.rename("rain (mm/h)"),
    "any name": {"data": SERIES.rename("time of the level"), "units": "mm/h"},
    "zoned": {"data": SERIES.tz_localize("America/Denver"), "units": "mm/h"},
    "nullable": {"data": SERIES.astype("Int64"), "units": "mm/h"},
    "spans": {"data": pd.Series(RATES, DATES - DATES[0]), "units": "mm/h"},
    "minutes": {"data": pd.Series(RATES, MINUTES), "units": "mm/h", "time_units": "min"},
    "range": {"data": pd.Series(RATES, range(0, 40, 10)), "units": "mm/h", "time_units": "min"},
    "text": {"data": pd.Series(RATES, DATES.astype(str)), "units": "mm/h"},
    "periods": {"data": (SERIES / 6).to_period("10min"), "units": "mm", "kind": "increment"},
    "totals": {"data": pd.Series([0, 2, 8, 11], DATES), "units": "mm", "kind": "cumulative"},
    "frame": pd.DataFrame({"air (C)": 20, "when": DATES, "rain_mm_h": RATES}),
    "zoned frame": pd.DataFrame({"when": DATES.tz_localize("Asia/Kolkata"), "rain_mm_h": RATES}),
    "one column of two": {
        "data": pd.DataFrame({"a": 0, "b": SERIES}),
        "column": "b",
        "units": "mm/h",
    },
    "data array": ARRAY,
    "one point of a grid": ARRAY.expand_dims(lat=[50.0]),
    "dataset": xr.Dataset({"precip": ARRAY, "tas": ARRAY.assign_attrs(units="K")}),
    "model calendar": ARRAY.convert_calendar("noleap", use_cftime=True),
    "two arrays": {"data": (MINUTES, RATES), "units": "mm/h", "time_units": "min"},
    "datetimes": {"data": (DATES.to_pydatetime().tolist(), list(RATES)), "units": "mm/h"},
    "pairs": {"data": np.column_stack((MINUTES, RATES)), "units": "mm/h", "time_units": "min"},
    "values": {"data": RATES, "units": "mm/h", "interval": "10 min"},
    "columns": {"data": {"time (min)": MINUTES, "rain (mm/h)": RATES}},
    "quantities": (pint.Quantity(MINUTES, "min"), pint.Quantity(RATES, "mm/hour")),
}


@pytest.mark.parametrize("way", WAYS)
def test_one_storm_is_the_same_however_python_holds_it(way):
    model = case("plane", {"rain": WAYS[way]})
    fallen = model.rain.from_start(model.start).total(np.array([300.0, 600, 1200, 9000]))
    assert fallen * 1e3 == pytest.approx([1, 2, 8, 11])
    assert model.rain.record.remarks() == []


def test_zones_are_kept_through_the_change_of_clocks():
    hours = pd.date_range("2020-10-25 01:00", periods=4, freq="h", tz="Europe/Berlin")
    record = Observed(data=pd.Series([1, 2, 3, 4], hours), units="cfs").record
    assert record.times.tolist() == [0, 3600, 7200, 10800]
    assert record.origin == datetime.datetime(2020, 10, 24, 23, tzinfo=datetime.UTC)


@pytest.mark.parametrize(
    ("given", "message"),
    [
        (SERIES, "rain.units: the data does not give the units"),
        ({"data": RATES, "units": "mm/h"}, "rain.interval: the values have no times"),
        ({"data": SERIES - 20, "units": "mm/h"}, "rain.data: in row 0, rain cannot be -8"),
        ({"data": (MINUTES, RATES[1:]), "units": "mm/h"}, "one length"),
        ({"data": SERIES[:0], "units": "mm/h"}, "with values"),
        ({"data": "rain.csv"}, "path goes in `file`"),
        (ARRAY.expand_dims(station=2), r"\(station, time\).*sel"),
        ({"data": SERIES, "rate": 0}, "Keep one"),
    ],
)
def test_faulty_data_are_refused_with_the_remedy(given, message):
    with pytest.raises(InputError, match=message):
        case("plane", {"rain": given})


def test_bare_times_are_seconds_and_nan_is_a_gap():
    rain = {"data": (MINUTES * 60, np.ma.masked_equal(RATES, 36)), "units": "mm/h"}
    with pytest.warns(DataWarning, match="rain.data: .*read as seconds.*10 min to 20 min"):
        result = case("plane", {"rain": rain}).run()
    assert result.balance.rain / result.area == pytest.approx(0.005)


def test_a_model_keeps_its_own_copy_and_its_hints():
    series = pd.Series([0.0, 2, 8, 11], DATES)
    model = case("plane", {"rain": {"data": series, "units": "mm", "kind": "cumulative"}})
    series.iloc[-1] = 50
    changed = pickle.loads(pickle.dumps(model)).replace({"rain.units": "cm"})
    assert changed.rain.from_start(model.start).total(9000.0) == pytest.approx(0.11)
    assert model.replace({"rain.rate": 0}).rain == Rain(rate=0)


@pytest.mark.parametrize("rain", ["zoned", "spans"])
def test_a_result_is_its_own_observation_and_survives_saving(tmp_path, rain):
    inflow = {"data": WAYS[rain]["data"] / 100, "units": "L/s"}
    model = case("plane", {"rain": WAYS[rain], "surfaces.*.inflow": inflow})
    result = model.run()
    assert result.balance.inflow == pytest.approx(0.396)
    for observed in (result.to_pandas(), result.to_xarray()["discharge"]):
        scored = model.replace({"observed": observed}).run()
        assert scored.nse == pytest.approx(1, abs=1e-9)
    scored.model.save(tmp_path / "model.toml")
    scored.save(tmp_path / "result.nc")
    scored.save(tmp_path / "report.html")
    for again in (
        overland.load(tmp_path / "model.toml"),
        overland.load_result(tmp_path / "result.nc").model,
    ):
        assert again.start == scored.model.start
        assert again.run().nse == pytest.approx(1, abs=1e-9)


X, Z = np.array([0.0, 10, 20]), np.array([2.0, 1, 0.5])


@pytest.mark.parametrize(
    "given",
    [
        pd.Series(Z, X),
        pd.DataFrame({"x (ft)": X / 0.3048, "elevation_cm": Z * 100}),
        pd.DataFrame({"x": X, "elevation": Z}).set_index("x"),
        {"data": pd.Series(Z / 0.3048, X / 0.3048), "units": "ft"},
        xr.DataArray(Z * 1000, {"distance": X}, attrs={"units": "mm"}),
        {"x": X, "elevation": Z},
        (X, Z),
    ],
)
def test_a_bed(given):
    bed = Bed.coerce(given)
    assert (bed.x, bed.elevation) == (pytest.approx(X), pytest.approx(Z))


def test_measured_depths_and_a_faulty_bed():
    assert Measured.coerce(pd.DataFrame({"x": X, "depth (cm)": Z})).depth == pytest.approx(Z / 100)
    with pytest.raises(InputError, match="in row 2, each row needs"):
        Bed.coerce(pd.Series(Z, [0, 10, 5]))
