"""The table that stands for a law, and the one rule for laws that misbehave."""

import warnings

import attrs
import numpy as np
import pytest

import overland
from overland_plugins.friction import FawkesA
from support import MM_H, case

X = np.linspace(1, 99, 8)


@attrs.frozen
class Custom(overland.FrictionLaw):
    name = "custom"
    formula: object
    valid_range: dict = attrs.field(factory=dict)

    def friction_factor(self, flow):
        return self.formula(flow)


def plane_with(formula, **keys):
    return case("plane", {"surfaces.*.friction": Custom(formula, **keys)})


def rating_of(model):
    return overland.Rating(overland.Hydraulics(model.surfaces["plane"], viscosity=1e-6), X)


def step_down(flow):
    return np.where(flow.reynolds < 500, 1.0, 0.4)


def test_the_table_gives_the_law():
    depth = np.geomspace(1e-8, 10, 4000).reshape(-1, 8)
    expected = 0.05**0.5 / 0.03 * depth ** (5 / 3)
    assert rating_of(case("plane")).discharge(depth) == pytest.approx(expected, rel=1e-5, abs=0)


@pytest.mark.parametrize("reads_speed", [False, True])
@pytest.mark.parametrize("bottom", [0, 2])
def test_a_channel_has_the_same_tables_solved_outright_or_by_iteration(bottom, reads_speed):
    calls = []

    def chezy(flow):
        calls.append(flow)
        return 0.1 + (0 * flow.velocity if reads_speed else 0)

    keys = {"length": 100, "slope": 0.01, "bottom_width": bottom, "side_slopes": 1}
    ditch = overland.Surface.coerce({"type": "channel", "friction": Custom(chezy), **keys})
    rating = overland.Rating(overland.Hydraulics(ditch, viscosity=1e-6), X)
    depth = np.geomspace(1e-5, 10, 800).reshape(-1, 8)
    area, perimeter = (bottom + depth) * depth, bottom + 8**0.5 * depth
    expected = area * np.sqrt(8 * 9.80665 / 0.1 * 0.01 * area / perimeter)
    assert rating.discharge(area) == pytest.approx(expected, rel=1e-4, abs=0)
    assert rating.moving_flow(area)[1].depth == pytest.approx(depth.ravel())
    one_square_metre = -rating.first_octave << rating.COARSE_BITS  # for each metre of scale
    depth = np.sqrt(bottom**2 / 4 + rating.scale[0]) - bottom / 2
    assert rating.depth_per_area[0, one_square_metre] == pytest.approx(depth, rel=1e-4)
    assert (len(calls) > 2) == reads_speed


def test_a_curve_unpacks_into_the_three_parts_that_were_released():
    keys = {"length": 100, "width": 1, "slope": 0.01, "friction": {"type": "manning", "n": 0.1}}
    plane = overland.Surface.coerce({"type": "plane", **keys})
    [curve] = overland.Rating(overland.Hydraulics(plane, viscosity=1e-6), X).curves
    log_discharge, log_area, departs = curve
    assert log_discharge == pytest.approx(5 / 3 * log_area)  # √S / n is 1
    assert not departs.any()


def test_the_table_keeps_a_kink():
    law = {"type": "laminar-turbulent", "k": 500}
    depth = np.geomspace(1e-4, 0.1, 8000).reshape(-1, 8)
    drive = 8 * 9.80665 * 0.05
    expected = np.minimum(drive * depth**3 / 500e-6, np.sqrt(drive * 300 / 500) * depth**1.5)
    found = rating_of(case("plane", {"surfaces.*.friction": law})).discharge(depth)
    assert found == pytest.approx(expected, rel=0.006, abs=0)  # a quarter of one entry's turn
    assert np.mean(abs(found / expected - 1)) < 1e-4


@pytest.mark.parametrize("formula", [step_down, lambda flow: 10 ** (-1500 * flow.discharge)])
def test_celerity_is_bounded_and_depth_never_falls(formula):
    depth = np.geomspace(1e-4, 1, 4000)
    discharge = rating_of(plane_with(formula)).discharge(depth[:, None].repeat(8, 1))[:, 0]
    celerity_over_velocity = np.diff(np.log(discharge)) / np.diff(np.log(depth))
    assert celerity_over_velocity.min() > 1
    assert 9 < celerity_over_velocity.max() < 11


def test_the_user_is_told_where_the_rating_departs():
    # The depth of f = 1 at q = 5e-4, growing as q^0.1, meets that of f = 0.4 at this discharge.
    rejoins = 5e-4 * 2.5 ** (1 / 3 / (2 / 3 - 0.1))
    with pytest.warns(overland.RangeWarning, match="'custom' depth hardly rises") as caught:
        result = plane_with(step_down).replace({"run.viscosity": 1e-6, "solver.cells": 400}).run()
    words = str(caught[0].message).split()
    span = [float(words[words.index("between") + offset]) for offset in (1, 3)]
    assert span == pytest.approx([5e-4, rejoins], rel=0.08)
    assert result.balance.error < 1e-10


def test_one_warning_gives_the_share_of_flow_out_of_range():
    half = 50 * MM_H * 50
    model = plane_with(lambda flow: 0.5, valid_range={"unit_discharge": (half, 1)})
    steady = model.replace({"rain": "50 mm/h", "run.initial_runoff": "50 mm/h"})
    with pytest.warns(overland.RangeWarning, match=r"25% of the flow") as caught:
        result = steady.run()
    assert result.warnings == tuple(str(warning.message) for warning in caught)
    assert len(caught) == 1


def test_a_law_within_its_range_on_a_steep_plane_gives_no_warning():
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        plane_with(lambda flow: 0.5, valid_range={"slope": (0.05, 0.7)}).run()


def test_a_poor_kinematic_approximation_gives_a_warning():
    # At equilibrium V = 0.2 m/s and h = 0.1 m, so k = 2.5 and k F² = 0.001 × 10 / 0.1.
    flat = {"length": 10, "slope": 0.001, "friction": {"type": "chezy", "c": 20}, "inflow": 0.02}
    with pytest.warns(
        overland.KinematicWarning, match=r"over 50% .*'plane'.* is only 0\.1\. .*auto"
    ):
        case("plane", {"rain": None, **{f"surfaces.*.{key}": flat[key] for key in flat}}).run()


@pytest.mark.parametrize("factor", [np.nan, -1.0, 0.0])
def test_a_law_with_no_answer_is_refused(factor):
    with pytest.raises(overland.InputError, match=r"surfaces\.plane\.friction: the law gives no"):
        plane_with(lambda flow: factor).run()


@pytest.mark.parametrize(
    ("formula", "factor_at"),
    [
        (lambda flow: 0.2 + flow.distance / 100, lambda x: 0.2 + x / 100),
        (lambda flow: 0.2 + flow.rain / (50 * MM_H), lambda x: 1.2),
    ],
)
def test_a_law_need_not_declare_what_it_depends_on(formula, factor_at):
    fields = plane_with(formula).run(fields=True, times=[1800]).fields["plane"]
    expected = (factor_at(fields.x) * (50 * MM_H * fields.x) ** 2 / (8 * 9.80665 * 0.05)) ** (1 / 3)
    assert fields.depth[0] == pytest.approx(expected, rel=1e-4)


def test_a_law_may_hand_a_changed_flow_to_another():
    @attrs.frozen
    class Sheltered(overland.FrictionLaw):
        name = "sheltered"

        def friction_factor(self, flow):
            law = FawkesA(k0=60, a="10 h/in")
            return law.friction_factor(attrs.evolve(flow, rain=0 * flow.rain))

    sheltered, bare = (
        case("plane", {"surfaces.*.friction": law, "solver.cells": 10}).run().discharge
        for law in (Sheltered(), FawkesA(k0=60, a=0))
    )
    assert sheltered == pytest.approx(bare, rel=1e-3, abs=1e-9)
