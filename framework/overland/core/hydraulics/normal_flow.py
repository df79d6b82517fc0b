"""Uniform flow: where the friction of a law balances the slope of a surface."""

import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from overland.base.physics import GRAVITY, Array
from overland.core.friction import Flow, FrictionLaw
from overland.core.surface import Section, Subsection, Surface

_LOG_DEPTH_LIMITS = math.log(1e-20), math.log(1e7)
_ONE_METRE = np.ones(())
_MANNING_POWER = 10 / 3  # S_f falls as this power of the depth of a sheet
_TOLERANCE = 1e-10
_SECANT_STEPS = 8
_BISECTIONS = 48
_MOST_PASSES = 40
OF_SPEED = frozenset({"discharge", "unit_discharge", "velocity", "reynolds"})


class _WatchedFlow(Flow):
    """Notes what a law reads, so that no law has to declare what it depends on."""

    read: set[str]

    def __getattribute__(self, name: str) -> Any:
        state = object.__getattribute__(self, "__dict__")
        if name in state:
            if "read" in state:  # a copy that the law made has none
                state["read"].add(name)
            return state[name]
        return object.__getattribute__(self, name)


class Hydraulics:
    """A surface with its friction law, under one rain rate (m/s) and viscosity (m²/s).

    The methods take x (m), the discharge (m³/s) of the whole surface, and depth (m).
    """

    def __init__(self, surface: Surface, *, viscosity: float, rain: float = 0.0) -> None:
        self.surface = surface
        self.viscosity = viscosity
        self.rain = rain
        self.reads: set[str] = set()
        """The attributes of Flow that the law has looked at so far."""

    def flow(self, x: ArrayLike, discharge: ArrayLike, depth: ArrayLike) -> Flow:
        """What the friction law is told of these flows."""
        x, discharge, depth = _arrays(x, discharge, depth)
        section = self.surface.section(x, depth, discharge)
        return self._flow(Flow, x, discharge, depth, section, self._surroundings(x))

    def friction_slope(self, x: ArrayLike, discharge: ArrayLike, depth: ArrayLike) -> Array:
        """S_f = f V² / (8 g R), the Darcy-Weisbach equation."""
        x, discharge, depth = _arrays(x, discharge, depth)
        return self._friction_slope(x, discharge, depth, self._surroundings(x))

    def normal_depth(self, x: ArrayLike, discharge: ArrayLike) -> Array:
        """The depth at which S_f equals the bed slope, or NaN where the law gives none."""
        x, discharge = _arrays(x, discharge)
        shape, x, discharge = x.shape, x.ravel(), discharge.ravel()
        with np.errstate(all="ignore"):
            top_width = self.surface.section(x, _ONE_METRE, discharge).top_width
            guess = 0.6 * np.log(discharge / top_width) - 1
            log_depth, found = _secant(self._excess_friction(x, discharge), guess, _MANNING_POWER)
            if not found.all():
                lost = ~found
                excess = self._excess_friction(x[lost], discharge[lost])
                log_depth[lost] = _bisect(excess, int(lost.sum()))
                log_depth[discharge == 0] = -np.inf
            return np.exp(log_depth).reshape(shape)

    def velocity_coefficients(
        self, x: ArrayLike, discharge: ArrayLike, depth: ArrayLike
    ) -> tuple[Array, Array]:
        """α = Σ (Q_i / Q) (V_i / V)² and β = Σ (Q_i / Q) (V_i / V), over the parts of a section.

        The velocity head is α V² / 2g, and the flux of momentum is β Q V.
        """
        x, discharge, depth = _arrays(x, discharge, depth)
        if len(parts := self.surface.subsections(x, depth)) < 2:
            return np.ones(x.shape), np.ones(x.shape)
        conveyances = self._conveyances(parts, x, discharge, self._surroundings(x))
        shares, areas = conveyances / conveyances.sum(axis=0), _areas(parts, x)
        speeds = shares * areas.sum(axis=0) / np.where(areas > 0, areas, 1.0)
        return (shares * speeds**2).sum(axis=0), (shares * speeds).sum(axis=0)

    def capacity(self, x: Array) -> Array:
        """The uniform discharge at the surface's `full_depth`: infinite if there is none."""
        if math.isinf(self.surface.full_depth):
            return np.full(x.shape, np.inf)
        discharge, slope = np.ones(x.shape), self.surface.slope_at(x)
        with np.errstate(all="ignore"):
            for _ in range(_MOST_PASSES):
                ratio = slope / self.friction_slope(x, discharge, self.surface.full_depth)
                discharge *= np.sqrt(ratio)
                if not (np.abs(ratio - 1) > _TOLERANCE).any():
                    break
        return np.where(discharge > 0, discharge, np.inf)

    def _excess_friction(self, x: Array, discharge: Array) -> Callable[[Array], Array]:
        """log(S_f / S) against log depth: falling, and straight for a power law on a sheet."""
        around = self._surroundings(x)
        return lambda log_depth: np.log(
            self._friction_slope(x, discharge, np.exp(log_depth), around) / around[0]
        )

    def _surroundings(self, x: Array) -> Array:
        around = np.empty((3, *x.shape))
        around[0], around[1], around[2] = self.surface.slope_at(x), self.rain, self.viscosity
        return around

    def _friction_slope(self, x: Array, discharge: Array, depth: Array, around: Array) -> Array:
        if parts := self.surface.subsections(x, depth):
            return np.square(discharge / sum(self._conveyances(parts, x, discharge, around)))
        section = self.surface.section(x, depth, discharge)
        flow = self._flow(_WatchedFlow, x, discharge, depth, section, around)
        return self._darcy_weisbach(self.surface.friction, flow)

    def _conveyances(
        self, parts: Sequence[Subsection], x: Array, discharge: Array, around: Array
    ) -> Array:
        """Q / √S_f of each part, with the discharge so shared that all have one S_f."""
        conveyances = _areas(parts, x)
        with np.errstate(all="ignore"):
            for _ in range(_MOST_PASSES):
                before = conveyances.copy()
                for index, (law, depth, section) in enumerate(parts):
                    share = discharge * before[index] / before.sum(axis=0)
                    flow = self._flow(_WatchedFlow, x, share, depth, section, around)
                    conveyance = share / np.sqrt(self._darcy_weisbach(law, flow))
                    conveyances[index] = np.where(share > 0, conveyance, 0.0)
                if not self.reads & OF_SPEED or np.allclose(conveyances, before, _TOLERANCE, 0):
                    break
        return conveyances

    def _darcy_weisbach(self, law: FrictionLaw, flow: Flow) -> Array:
        state = vars(flow)
        state["read"] = self.reads
        factor = law.friction_factor(flow)
        return np.asarray(
            factor * state["velocity"] ** 2 / (8 * GRAVITY * state["hydraulic_radius"])
        )

    def _flow(
        self,
        kind: type[Flow],
        x: Array,
        discharge: Array,
        depth: Array,
        section: Section,
        around: Array,
    ) -> Flow:
        area, perimeter, top_width = section
        return kind(
            discharge=discharge / self.surface.paths,
            unit_discharge=discharge / top_width,
            depth=depth,
            hydraulic_radius=area / perimeter,
            velocity=discharge / area,
            reynolds=discharge / (perimeter * self.viscosity),
            slope=around[0],
            rain=around[1],
            viscosity=around[2],
            distance=x,
        )


def _arrays(*values: ArrayLike) -> list[Array]:
    arrays = [np.asarray(value, dtype=float) for value in values]
    shape = np.broadcast(*arrays).shape  # np.broadcast_arrays takes five times as long
    return [array if array.shape == shape else np.full(shape, array) for array in arrays]


def _areas(parts: Sequence[Subsection], x: Array) -> Array:
    return np.array([np.broadcast_to(part.section.area, x.shape) for part in parts])


def _secant(excess: Callable[[Array], Array], guess: Array, gradient: Any) -> tuple[Array, Any]:
    """Roots of a falling function, and which were found. `gradient` is its likely steepness."""
    residual = excess(guess)
    step = residual / gradient
    for _ in range(_SECANT_STEPS):
        guess = guess + step
        previous, residual = residual, excess(guess)
        solved = np.abs(residual) <= _TOLERANCE
        if solved.all():
            break
        gradient = np.fmin(np.fmax((previous - residual) / step, 0.3), 30.0)
        step = np.where(solved, 0.0, residual / gradient)
    low, high = _LOG_DEPTH_LIMITS
    return guess, solved & (guess > low) & (guess < high)


def _bisect(excess: Callable[[Array], Array], count: int) -> Array:
    """The sure way, for the flows at which a law jumps or misbehaves."""
    low, high = (np.full(count, limit) for limit in _LOG_DEPTH_LIMITS)
    for _ in range(_BISECTIONS):
        middle = (low + high) / 2
        too_shallow = excess(middle) > 0
        low, high = np.where(too_shallow, middle, low), np.where(too_shallow, high, middle)
    above, below = excess(low), excess(high)
    bracketed = (above > 0) & (below <= 0) & np.isfinite(above - below)
    return np.where(bracketed, high, np.nan)


def depth_of_area(surface: Surface, x: Array, discharge: Array, area: Array) -> Array:
    """The depth at which a section has a given area, which must be above 0."""

    def missing_area(log_depth: Array) -> Array:
        return np.log(area / surface.section(x, np.exp(log_depth), discharge).area)

    with np.errstate(all="ignore"):
        if_upright = area / surface.section(x, _ONE_METRE, discharge).area
        misses = surface.section(x, if_upright, discharge).area / area - 1
        if np.abs(misses).max(initial=0) <= _TOLERANCE:
            return if_upright
        log_depth, found = _secant(missing_area, np.log(if_upright), 1.0)
        if not found.all():
            log_depth = np.where(found, log_depth, _bisect(missing_area, len(area)))
    return np.asarray(np.exp(log_depth))
