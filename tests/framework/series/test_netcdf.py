"""Series in the layouts and calendars of the CF conventions."""

import datetime

import netCDF4
import numpy as np
import pytest
import xarray as xr

from overland import InputError, Observed, Rain
from support import case

HOURS = {"units": "hours since 2021-07-24"}
RAIN = {"units": "mm", "standard_name": "precipitation_amount", "cell_methods": "time: sum"}
NAMES = (("station",), np.array(["alpha", "beta"], dtype=object), {"cf_role": "timeseries_id"})
STATIONS = {
    "orthogonal": {
        "time": (("time",), [0, 1, 2], HOURS),
        "v": (("station", "time"), [[0, 1, 1], [0, 2, 3]], RAIN),
    },
    "incomplete": {
        "time": (("station", "obs"), [[0, 1, 2, 3], [0, 1, 2, np.nan]], HOURS),
        "v": (("station", "obs"), [[0, 1, 1, 1], [0, 2, 3, np.nan]], RAIN),
    },
    "contiguous": {
        "time": (("obs",), [0, 1, 0, 1, 2], HOURS),
        "v": (("obs",), [0, 1, 0, 2, 3], RAIN),
        "size": (("station",), [2, 3], {"sample_dimension": "obs"}),
    },
    "indexed": {
        "time": (("obs",), [0, 0, 1, 1, 2], HOURS),
        "v": (("obs",), [0, 0, 1, 2, 3], RAIN),
        "which": (("obs",), [0, 1, 0, 1, 1], {"instance_dimension": "station"}),
    },
}


@pytest.fixture
def written(tmp_path):
    def write(**variables):
        with netCDF4.Dataset(tmp_path / "rain.nc", "w") as file:
            for name, (dimensions, values, attributes) in variables.items():
                values = np.asarray(values)
                for dimension, size in zip(dimensions, values.shape, strict=True):
                    if dimension not in file.dimensions:
                        file.createDimension(dimension, size)
                kind = str if values.dtype == object else values.dtype
                variable = file.createVariable(name, kind, dimensions)
                variable.setncatts(attributes)
                variable[:] = values
        return tmp_path / "rain.nc"

    return write


@pytest.mark.parametrize("layout", STATIONS)
def test_one_of_several_stations_is_read(written, layout):
    path = written(name=NAMES, **STATIONS[layout])
    with pytest.raises(InputError, match=r"station: .*alpha, beta"):
        Rain(file=path)
    steps = Rain(file=path, station="beta").from_start(None)
    assert steps.total(np.array([3600.0, 9000])) == pytest.approx([2e-3, 5e-3])


@pytest.mark.parametrize(
    ("units", "calendar", "first", "date"),
    [
        ("days since 2000-01-01", "noleap", 365 * 21 + 59, "2021-03-01T00:00Z"),
        ("days since 2000-01-01", "360_day", 360 * 21 + 60, "2021-03-01T00:00Z"),
        ("hours since 1-1-1 00:00:0.0", "standard", 17067072, "1948-01-01T00:00Z"),  # NCEP's first
        ("seconds since 1992-10-8 15:15:42.5 -6:00", "gregorian", 0, "1992-10-08T21:15:42.5Z"),
    ],
)
def test_calendars_and_epochs(written, units, calendar, first, date):
    time = (("time",), [first, first + 1], {"units": units, "calendar": calendar})
    record = Rain(file=written(time=time, pr=(("time",), [1, 0], {"units": "mm/h"}))).record
    assert record.origin == datetime.datetime.fromisoformat(date)


def test_only_a_method_over_time_says_what_a_value_is(written):
    time = (("time",), [0, 1, 2], HOURS)
    summed = RAIN | {"cell_methods": "area: sum time: point"}
    with pytest.raises(InputError, match="kind: "):
        Rain(file=written(time=time, pr=(("time",), [0, 1, 2], summed)))
    mean, most = ({"units": "m3 s-1", "cell_methods": f"time: {m}"} for m in ("mean", "maximum"))
    path = written(
        time=(("time",), [1, 2], HOURS | {"bounds": "edges"}),
        edges=(("time", "two"), [[0, 1], [1, 2]], {}),
        flow_a=(("time",), [8, 9], most),
        flow_b=(("time",), [1, 2], mean),
    )
    record = Observed(file=path).record
    assert (record.origin.minute, record.values.tolist()) == (30, [1, 2])


@pytest.mark.parametrize("start", [None, "2020-06-13 10:00", "2020-06-13 10:00+02:00"])
def test_a_result_that_xarray_saved_again_in_minutes(tmp_path, start):
    model = case("plane", {"run.start": start})
    result = model.run()
    result.save(tmp_path / "a.nc")
    with xr.open_dataset(tmp_path / "a.nc") as data:
        minutes = {"units": "minutes since 1999-01-01", "dtype": "float64"}
        data.to_netcdf(tmp_path / "b.nc", encoding={"time": minutes})
    times, _ = Observed(file=tmp_path / "b.nc").hydrograph(model.start, result.area)
    assert times == pytest.approx(result.time, abs=2e-3)
    fallen = Rain(file=tmp_path / "b.nc").from_start(model.start).total(1e6)
    assert fallen * result.area == pytest.approx(result.balance.rain)
