import pytest

import overland

MANNING = {"type": "manning", "n": 0.05}
PLANE = {"type": "plane", "length": 10, "width": 5, "slope": 0.1, "friction": MANNING}
NAMES = ("hill-1-left", "hill-2.5-right", "uphill-[3]")
MODEL = overland.Model(
    surfaces={"foot": PLANE, **{name: {**PLANE, "to": "foot"} for name in NAMES}}
)


@pytest.mark.parametrize(
    ("pattern", "names"),
    [
        ("hill-*", NAMES[:2]),
        ("*hill*", NAMES),
        ("hill-*-right", NAMES[1:2]),
        ("*[3]", NAMES[2:]),
        ("*", ("foot", *NAMES)),
    ],
)
def test_a_star_matches_part_of_a_name(pattern, names):
    changed = MODEL.replace({f"surfaces.{pattern}.friction.n": 0.2})
    assert tuple(name for name, own in changed.surfaces.items() if own.friction.n == 0.2) == names
    assert len(MODEL.find(f"surfaces.{pattern}.friction.n")) == len(names)


def test_a_pattern_that_matches_nothing_adds_no_surface():
    with pytest.raises(overland.InputError, match=r"there is no 'Hill-\*' in surfaces"):
        MODEL.replace({"surfaces.Hill-*": PLANE})
