"""Likely slips are warned of, in few words, and sound models are not."""

import re

import pytest

import overland
from support import case

pytestmark = pytest.mark.filterwarnings("ignore::overland.OverlandWarning")

SOIL = {"type": "green-ampt", "conductivity": "10 mm/h", "deficit": 0.2}
TWO_STORMS = {"run.duration": "13 h"}
TWO_STORMS["rain.steps"] = [[0, "60 mm/h"], ["20 min", 0], ["12 h", "60 mm/h"], ["740 min", 0]]
CORN = {"type": "gilley-residue", "residue": "corn", "cover": 0.5}


def on_plane(**keys):
    return {f"surfaces.plane.{key}": value for key, value in keys.items()}


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"run.duration": "5 min"}, "still rising.*Lengthen run.duration"),
        ({"run.duration": 60}, 'run.duration = 60 is read as 60 s.*"60 min"'),
        ({"rain.steps": [[0, "50 mm/h"], [30, 0]]}, "30"),
        (on_plane(slope=1), 'slope = 1 is read as 100%.*"1 %"'),
        (on_plane(infiltration=SOIL | {"suction": 4.33}), "suction = 4.33 is read as 4.33 m"),
        (on_plane(canopy_cover=0.4), "canopy_cover has no effect without interception"),
        (on_plane(relief_spacing=1), "relief_spacing has no effect"),
        (
            on_plane(friction={"type": "al-hamdan-friction", "bare": 0.5}, width=20),
            "rills.*'plane'",
        ),
        (on_plane(friction=CORN, length=20), r"\(reynolds below 500\)"),
        ({"observed": {"discharge": [[0, 0], [600, 1.4], [3000, 0]]}}, "observed.units"),
        (TWO_STORMS | on_plane(infiltration=SOIL | {"suction": 0.1}), "second storm.*`recovery`"),
        (TWO_STORMS | on_plane(interception=0.002), "second storm.*`evaporation`"),
    ],
)
def test_a_slip_gets_a_short_warning(changes, words):
    (warning,) = (text for text in case("plane", changes).run().warnings if re.search(words, text))
    assert len(warning.split()) <= 40


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"rain": "50 mm/h"},
        on_plane(slope="100 %"),
        on_plane(infiltration=SOIL | {"suction": "4.33 m"}),
        on_plane(canopy_cover=0.4, interception="1 mm"),
        TWO_STORMS | on_plane(infiltration=SOIL | {"suction": 0.1, "recovery": True}),
        TWO_STORMS | on_plane(interception=0.002, evaporation="5 mm/day"),
    ],
)
def test_what_is_meant_gets_none_even_after_another_change(changes):
    model = case("plane", changes).replace(on_plane(width=2))
    assert model.run().warnings == ()


def test_a_coupled_run_hears_of_its_second_storm():
    run = overland.Simulation(case("plane", on_plane(infiltration=SOIL | {"suction": 0.1})))
    for rain, until in ((2e-5, 1200), (0.0, 86400), (2e-5, 87600)):
        assert run.advice() == []
        run.set_rain(rain)
        run.advance(until)
    assert "second storm" in str(run.advice()[0])


def test_other_ways_of_writing_are_understood():
    typed = on_plane(friction={"type": "Manning", "n": 0.03}, slope="1:20")
    assert case("plane", typed) == case("plane", on_plane(slope=0.05))
    channel = case("v-catchment", {"surfaces.stream.side_slopes": 3}).surfaces["stream"]
    assert channel.side_slopes == (3, 3)


@pytest.mark.parametrize(
    ("key", "example"), [("length", '"20 m"'), ("interception", '"2 mm"'), ("slope", '"5 %"')]
)
def test_the_example_in_a_message_suits_its_key(key, example):
    with pytest.raises(overland.InputError, match=f"such as {example}"):
        case("plane", on_plane(**{key: "long"}))
