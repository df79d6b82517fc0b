import datetime

import pytest

from overland import Rain
from overland.series.series import Evaporation

DAY = 86400


def test_evaporation_is_a_rate():
    assert Evaporation.coerce("5 mm/d").from_start(None).total(2.0 * DAY) == pytest.approx(0.01)


def test_a_day_s_evaporation_belongs_to_its_date(saved):
    path = saved("date,rain (mm),PET (mm)\n2020-06-13,9,4\n2020-06-14,0,5\n2020-06-15,2,6")
    steps = Evaporation(file=path).from_start(datetime.datetime(2020, 6, 14))
    assert steps.total(1.0 * DAY) == pytest.approx(0.005)


@pytest.mark.parametrize(
    ("keys", "said"),
    [
        ({"steps": [[0, "60 mm/h"], [30, 0]]}, '"30 min"'),
        ({"steps": [[0, "60 mm/h"], ["30 s", 0]]}, ""),
        ({"steps": [[0, "60 mm/h"], [1800, 0]]}, ""),
        ({"rate": 0.002}, "7,200 mm/h"),
    ],
)
def test_a_bare_number_that_is_implausible_in_si_is_warned_of(keys, said):
    rain = Rain.from_keys(Rain(**keys).to_keys())
    found = " ".join(rain.warnings("rain", None, 3600))
    assert said in found if said else not found
