"""The sediment of one reach: asks its law about a block of flow, and sweeps it."""

import math
from collections.abc import Sequence

import attrs
import numpy as np

from overland.base.errors import InputError
from overland.base.physics import Array
from overland.core.erosion import ErosionLaw, ErosiveFlow
from overland.core.grains import Grains, Particle, grains_of
from overland.core.hydraulics.reach import Reach
from overland.routing.sediment import steps, sweep
from overland.routing.sediment.exchange import Soil
from overland.routing.sediment.nodes import Nodes
from overland.routing.sediment.steps import Sampled, Velocities
from overland.routing.sediment.sweep import Bed, Loads, Rates

_CHANGE_IN_A_STEP = 0.5  # over the square root of the water's cells: 6% for 64
_UNRATED = Velocities(np.empty((0, 0)), np.empty(0, dtype=np.int64), np.empty(0), 0)


@attrs.frozen(kw_only=True)
class _Lining(ErosionLaw):
    """Stands for a surface that has no law. Only a pond lets sediment settle."""

    settles: bool

    def capacity(self, flow: ErosiveFlow, grains: Grains) -> Array:
        return 0 * grains.fraction

    def settling_width(self, flow: ErosiveFlow) -> Array | float:
        return flow.top_width if self.settles else 0.0


_CONDUIT, _POND = (_Lining(texture="sand", settles=settles) for settles in (False, True))


class Carrier:
    """All that it must remember lives in the reach, and so is saved with the water."""

    def __init__(self, reach: Reach, classes: Sequence[Particle]) -> None:
        self.reach, self.nodes = reach, Nodes(reach)
        surface, count, cells = reach.surface, len(classes), len(self.nodes.ground)
        self.is_pond = surface.stores
        self.law = _POND if self.is_pond else surface.erosion or _CONDUIT
        own = surface.erosion.particles() if surface.erosion else {}
        fractions = {particle: own.get(particle, 0.0) for particle in classes}
        self.grains = grains_of(fractions, reach.hydraulics.viscosity)
        _, gravity, fraction, settling = (values.ravel() for values in self.grains)
        self.inflow_concentration = fraction * (surface.erosion or self.law).inflow_concentration
        share = float(self.law.erodible_share()) if self.law.armours else 1.0
        filters = self.law.filters and surface.starts_wet
        self.soil = Soil(fraction, gravity, settling, share, self.law.armours, filters)
        if self.is_pond:
            self.nodes.end_shapes[:] = 0

        self.suspended = reach.keep("sediment.suspended", cells * count).reshape(cells, count)
        self.eroded = reach.keep("sediment.eroded", cells * count).reshape(cells, count)
        self.bed = Bed(self.nodes.x, self.nodes.ground, self.suspended, self.eroded, self.is_pond)
        self.outflow = reach.keep("sediment.outflow", count)
        self.concentration = reach.keep("sediment.concentration", count)
        """At the outlet, in the latest step."""
        self.ledger = reach.keep("sediment.ledger", 3)
        """The kg detached, the kg that came with its own inflow, and the peak load."""
        self._passed = reach.keep("sediment.passed", cells + 1)
        self._widest = reach.keep("sediment.widest", cells + 1)

    @property
    def cell_area(self) -> Array:
        """m² of ground, or of the widest water so far where that is more."""
        wetted = (self._widest[1:] + self._widest[:-1]) / 2 * np.diff(self.nodes.x)
        return np.asarray(np.maximum(self.nodes.ground, wetted))

    def carry(self, water: Sampled, loads: Loads) -> tuple[Array, Array]:
        """Move the sediment, and fill `loads.passed_on`.

        Return some times, and the concentration of each class at the outlet then.
        """
        times, nodes, reach = water.times, self.nodes, self.reach
        spans = np.empty((len(times), 2), dtype=np.int64)
        tolerance = _CHANGE_IN_A_STEP / math.sqrt(max(len(reach.x), 64))
        stale = bool(self.suspended.any())
        spans = spans[: steps.choose_steps(water, nodes.cells, tolerance, spans, stale)]
        leaving = np.zeros((len(spans) + 1, len(self.outflow)))
        leaving[0] = self.concentration
        if not len(spans):
            return times[:1], leaving
        if self.inflow_concentration.any():
            entering = np.outer(water.inflow * np.diff(times), self.inflow_concentration)
            loads = loads._replace(from_above=loads.from_above + entering)
            self.ledger[1] += entering.sum()

        flow, rain = np.zeros((steps.FIELDS, len(spans), len(nodes.x))), np.zeros(len(spans))
        velocities = _UNRATED
        if reach.discharge is None:
            rating = reach.rating
            velocities = Velocities(rating.velocity, rating.row, rating.scale, rating.first_octave)
        steps.average_flow(water, velocities, nodes.cells, nodes.end_shapes, spans, flow, rain)
        begins, ends = times[spans.T]
        caught = reach.rain_widths[nodes.cells] * rain[:, None]
        rates = self._rates(flow, rain[:, None], (ends - begins)[:, None])
        scratch = np.zeros((sweep.SCRATCH_ROWS, max(self.suspended.shape)))
        self.ledger[0] += sweep.sweep(
            self.bed, self.soil, rates, loads, times, water.outflow, spans, flow, caught, scratch,
            leaving[1:],
        )  # fmt: skip
        self.outflow += np.ones(len(loads.passed_on)) @ loads.passed_on
        self.concentration[:] = leaving[-1]
        return np.concatenate((times[:1], (begins + ends) / 2)), leaving

    def _rates(self, block: Array, rain: Array, duration: Array) -> Rates:
        law, grains, nodes, reach = self.law, self.grains, self.nodes, self.reach
        if (reach.rain_widths != reach.widths).any():  # a coupled model gave it cell by cell
            rain = rain * (reach.rain_widths[nodes.cells] / np.maximum(nodes.widths, 1e-300))
        with np.errstate(all="ignore"):
            flow = nodes.erosive_flow(block, rain, duration, self._passed.copy())
            splash = law.splash(flow, grains) if reach.surface.starts_wet else 0.0
            capacity, detachment = law.capacity(flow, grains), law.detachment(flow, grains)
            width = law.settling_width(flow)
        self._passed += duration[:, 0] @ flow.discharge
        widest = flow.top_width.max(axis=0) if flow.top_width.ndim == 2 else flow.top_width
        np.maximum(self._widest, widest, out=self._widest)
        shape = flow.discharge.shape
        return Rates(
            self._filled("splash", splash, shape),
            self._filled("capacity", capacity, shape),
            self._filled("detachment", detachment, shape),
            self._filled("settling_width", width, shape),
            np.ndim(capacity) == 3,
            np.ndim(detachment) == 3,
        )

    def _filled(self, method: str, given: Array | float, shape: tuple[int, ...]) -> Array:
        rates = np.empty((len(self.outflow) if np.ndim(given) == 3 else 1, *shape))
        rates[:] = given
        if not sweep.is_usable(rates.ravel()):
            raise InputError(
                f"the {method} of '{self.law.name}' is negative or not finite in this flow. Check "
                "its parameters, or try the law with overland.testing.check_erosion_law.",
                key=f"surfaces.{self.reach.name}.erosion",
            )
        return rates
