"""The conformance checks pass a sound plugin of each kind, and catch each way of breaking it."""

import itertools
import math
import subprocess
import sys
from typing import ClassVar

import attrs
import numpy as np
import pytest

import overland
from faulty import cases, variant
from overland import parameter, testing
from overland.testing import ConformanceError
from overland_plugins.solvers import FiniteVolume
from support import case


@attrs.frozen
class Law(overland.FrictionLaw):
    """Blasius's."""

    name = "law"
    a: float = parameter(default=0.223, units="1", gt=0, doc="Coefficient.")

    def friction_factor(self, flow):
        return self.a / flow.reynolds**0.25


def field(annotation, value):
    return {"__annotations__": {"b": annotation}, "b": value}


@cases(
    ("@attrs.frozen", {"decorate": lambda kind: kind}),
    ("its own name", {"name": "My Law"}),
    ("docstring", {"__doc__": None}),
    ("overland.parameter", field(float, 1.0)),
    ("its units", field(float, parameter(default=1.0, doc="B."))),
    ("in SI", field(float, parameter(default=1.0, units="mm", doc="B."))),
    ("hashed", field(list, parameter(default=(1,), convert=list, doc="B."))),
    ("saved model", field(int, parameter(default=1, convert=lambda b: b + 1, doc="B."))),
)
def test_a_faulty_declaration_fails(fault, members):
    with pytest.raises(ConformanceError, match=fault):
        testing.check_friction_law(variant(Law, **members)())


def test_a_mutable_class_or_another_interface_or_no_instance_fails():
    mutable = variant(
        overland.FrictionLaw,
        attrs.define,
        friction_factor=lambda *_: 1.0,
        **field(int, parameter(default=1, doc="B.")),
    )
    for given, fault in (
        (mutable(), "can be changed"),
        (Law, "an instance"),
        (FiniteVolume(), "an instance"),
    ):
        with pytest.raises(ConformanceError, match=fault):
            testing.check_friction_law(given)


def doubles_the_depth(self, flow):
    flow.depth *= 2
    return 1.0


@cases(
    ("raised TypeError", {"friction_factor": lambda _, flow: math.sqrt(flow.reynolds)}),
    ("truth value", {"friction_factor": lambda _, flow: 1.0 if flow.reynolds > 500 else 2.0}),
    ("one number", {"friction_factor": lambda _, flow: None}),
    ("shaped like", {"friction_factor": lambda _, flow: np.ones(len(flow.depth))}),
    ("on the others", {"friction_factor": lambda _, flow: 1 + flow.depth / flow.depth.max()}),
    ("changes flow.depth", {"friction_factor": doubles_the_depth}),
    ("above 0", {"friction_factor": lambda _, flow: np.log10(flow.reynolds)}),
    ("rain of 0", {"friction_factor": lambda _, flow: 1e5 * flow.rain}),
    ("backward", {"valid_range": {"reynolds": (9, 1)}}),
    ("renolds", {"valid_range": {"renolds": (1, 9)}}),
    ("regime", {"regime": lambda _, flow: flow.reynolds > 500}),
    ("flow_width", {"flow_width": lambda _, discharge, slope: np.log(discharge)}),
    ("add up", {"partition": lambda _, flow: {"soil": 0.1}}),
)
def test_a_faulty_law_fails(fault, members):
    with pytest.raises(ConformanceError, match=fault):
        testing.check_friction_law(variant(Law, **members)())


def test_a_law_may_fail_outside_its_declared_range():
    law = variant(
        Law,
        friction_factor=lambda _, flow: np.log10(flow.reynolds),
        valid_range={"reynolds": (10, 1e5)},
    )
    testing.check_friction_law(law())


def test_the_checks_need_no_test_runner():
    script = """
import sys, overland
from overland_plugins.friction import Chezy
overland.testing.check_friction_law(Chezy(10))
print("pytest" in sys.modules)
overland.testing.check_surface(Chezy(10))
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert (done.stdout, "ConformanceError" in done.stderr) == ("False\n", True)


@attrs.frozen
class Gutter(overland.Surface):
    """A right-angled V."""

    name = "gutter"
    length: float = parameter(default=10.0, units="m", gt=0, doc="Length.")

    def width_at(self, x):
        return 0.5

    def section(self, x, depth, discharge):
        return overland.Section(depth**2, 8**0.5 * depth, 2 * depth)


GROUND = {"slope": 0.05, "friction": Law()}


def shaped(area, perimeter, top_width):
    return {"section": lambda _, x, h, q: overland.Section(area(h), perimeter(h), top_width(h))}


@cases(
    ("rate at which", shaped(lambda h: 2 * h**2, lambda h: 3 * h, lambda h: 2 * h)),
    ("less than the top", shaped(lambda h: h**2, lambda h: h, lambda h: 2 * h)),
    ("0 at a depth of 0", shaped(lambda h: h + 1, lambda h: 1.0, lambda h: 1.0)),
    ("area must be above", shaped(lambda h: h * np.sqrt(0.5 - h), lambda h: 1.0, lambda h: 1.0)),
    ("width_at", {"width_at": lambda _, x: 5 - x}),
    ("paths", {"paths": 0}),
    ("seepage_width", {"seepage_width": lambda *_: -1.0}),
)
def test_a_faulty_surface_fails(fault, members):
    with pytest.raises(ConformanceError, match=fault):
        testing.check_surface(variant(Gutter, **members)(**GROUND))


@attrs.frozen
class Soil(overland.Infiltration):
    """A capacity that falls with the time since wetting."""

    name = "soil"
    rate: float = parameter(default=2e-5, units="m/s", ge=0, doc="At first.")

    def initial_state(self):
        return {"age": 0.0}

    @staticmethod
    def capacity(soil, state, rain, depth, dt):
        return soil.rate * dt / (1 + state.age / 600)

    @staticmethod
    def update(soil, state, taken, dt):
        if taken > 0:
            state.age += dt


def ages_when_asked(soil, state, rain, depth, dt):
    state.age += dt
    return soil.rate * dt


def counts_again(soil, state, taken, dt):
    state.infiltrated += taken


def wears_out(soil, state, taken, dt):
    soil.rate *= 0.99


@cases(
    ("steps of 5 s", {"capacity": staticmethod(lambda soil, state, rain, depth, dt: soil.rate)}),
    (
        "0 or more",
        {"capacity": staticmethod(lambda soil, state, rain, depth, dt: rain - soil.rate)},
    ),
    ("is nan", {"capacity": staticmethod(lambda soil, state, rain, depth, dt: 0 / state.age)}),
    ("cannot be compiled", {"capacity": staticmethod(lambda soil, state, rain, depth, dt: soil.k)}),
    ("capacity changes", {"capacity": staticmethod(ages_when_asked)}),
    ("state.infiltrated", {"update": staticmethod(counts_again)}),
    ("all cells share", {"update": staticmethod(wears_out)}),
)
def test_a_faulty_soil_fails(fault, members):
    with pytest.raises(ConformanceError, match=fault):
        testing.check_infiltration(variant(Soil, **members)())


def meddling(meddle):
    """The default solver, with something done after each advance."""

    def router(self, reaches):
        sound = FiniteVolume().router(reaches)

        class Router:
            def advance(self, start, end, samples):
                sound.advance(start, end, samples)
                meddle(reaches, samples)

        return Router()

    return {"router": router}


def leak(reaches, samples):
    reaches[0].area *= 0.999


def lag(reaches, samples):
    samples.discharge[:, 6:] = samples.discharge[:, :-6].copy()


def go_negative(reaches, samples):
    samples.discharge[:, -1:] = -1e-12


def forget_the_foot(reaches, samples):
    reaches[-1].ledger["discharge"] = 0


def misbook(reaches, samples):
    for reach in reaches:
        reach.ledger["infiltration"] += reach.ledger["interception"]
        reach.ledger["interception"] = 0


def forget_the_peak(reaches, samples):
    reaches[-1].ledger["peak_time"] = 0


def without_soils(_, reaches):
    for reach in reaches:
        reach.soil = None
    return FiniteVolume().router(reaches)


def test_a_run_warns_of_a_solver_that_ignores_the_soil():
    careless = variant(FiniteVolume, router=without_soils)

    class Restoring(careless):
        def router(self, reaches):
            soils = [reach.soil for reach in reaches]
            router = super().router(reaches)
            for reach, soil in zip(reaches, soils, strict=True):
                reach.soil = soil
            return router

    soil = {"type": "constant", "rate": "5 mm/h"}
    with pytest.warns(overland.PluginWarning, match="no water into the soil of plane"):
        case("plane", {"solver": Restoring(), "surfaces.*.infiltration": soil}).run()


@cases(
    ("ignores the soil. Call take_losses", {"router": without_soils}),
    ("peak is not recorded. Call record_discharge", meddling(forget_the_peak)),
    ("balance is out", meddling(leak)),
    ("discharge from a plane", meddling(lag)),
    ("negative discharge", meddling(go_negative)),
    ("stepped in parts", meddling(forget_the_foot)),
    ("intercepted", meddling(misbook)),
    ("end of the grid", {"grid": lambda *_, fed: overland.Grid(np.ones(1), np.arange(2.0))}),
    ("does not route", {"router": overland.Solver.router}),
)
def test_a_faulty_router_fails(fault, members):
    with pytest.raises(ConformanceError, match=fault):
        testing.check_solver(variant(FiniteVolume, **members)())


@attrs.frozen(kw_only=True)
class StandardStep(overland.StepMethod):
    """The energy equation."""

    name = "standard-step"
    head: ClassVar = 1.0
    friction: ClassVar = 1.0

    def depth_change(self, upper, lower, slope):
        head = (lower.velocity**2 - upper.velocity**2) / (2 * overland.GRAVITY)
        friction = (upper.friction_slope + lower.friction_slope) / 2
        return (slope - self.friction * friction) * (lower.x - upper.x) - self.head * head


def stops_short(self, course):
    found = StandardStep().from_keys(self.all_keys()).water_surface(course)
    return overland.WaterSurface([x[:-20] for x in found.x], [depth[:-20] for depth in found.depth])


def half_the_step(self, upper, lower, slope):
    return StandardStep.depth_change(self, upper, lower, slope) / 2


@cases(
    ("uniform flow", {"friction": 2.0}),
    ("backwater", {"depth_change": half_the_step}),
    ("end of the profile", {"water_surface": stops_short}),
)
def test_a_faulty_steady_method_fails(fault, members):
    with pytest.raises(ConformanceError, match=fault):
        testing.check_profile_solver(variant(StandardStep, **members)())


@attrs.frozen
class Shrinking(overland.Calibrator):
    """Random steps that grow shorter."""

    name = "shrinking"

    def minimise(self, problem):
        random, best = self.random(problem), problem.start
        for size in np.geomspace(1, 1e-3, 300):
            step = size * random.normal(size=len(best)) * (problem.high - problem.low)
            best = min(best, self.confine(best + step, problem), key=problem.cost)
        return self.report(best, problem)

    def random(self, problem):
        return np.random.default_rng(problem.seed)

    def confine(self, x, problem):
        return x.clip(problem.low, problem.high)

    def report(self, x, problem):
        return overland.Minimum(x=x, cost=problem.cost(x), converged=True)


def reporting(place, cost):
    def report(self, x, problem):
        x = place(x, problem)
        return overland.Minimum(x=x, cost=cost(problem.cost(x)), converged=True)

    return {"report": report}


SEEDS = itertools.count()


@cases(
    ("outside the bounds", {"confine": lambda _, x, problem: x}),
    ("one seed", {"random": lambda _, problem: np.random.default_rng(next(SEEDS))}),
    ("must return a Minimum", {"report": lambda _, x, problem: x}),
    ("not the cost", reporting(lambda x, _: x, math.sqrt)),
    ("ends at", reporting(lambda _, problem: problem.start, float)),
    ("worse than it began", reporting(lambda x, _: x * (1 - 1e-4), float)),
)
def test_a_faulty_calibrator_fails(fault, members):
    with pytest.raises(ConformanceError, match=fault):
        testing.check_calibrator(variant(Shrinking, **members)())


def test_the_sound_originals_pass():
    testing.check_friction_law(Law())
    testing.check_surface(Gutter(**GROUND))
    testing.check_infiltration(Soil())
    testing.check_solver(variant(FiniteVolume, **meddling(lambda *_: None))())
    testing.check_profile_solver(StandardStep())
    testing.check_calibrator(Shrinking())
