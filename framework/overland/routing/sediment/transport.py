"""Carries sediment through a network, on the water of any router."""

from collections.abc import Sequence

import numpy as np

from overland import limits
from overland.base.errors import InputError
from overland.base.physics import Array
from overland.core.grains import Particle
from overland.core.hydraulics.reach import ENTRY, Reach
from overland.core.solver import Router, Samples
from overland.routing.sediment.carrier import Carrier
from overland.routing.sediment.results import (
    Sediment,
    SedimentBalance,
    SurfaceSediment,
    concentration_of,
)
from overland.routing.sediment.sampling import Block, blocks, sample_times
from overland.routing.sediment.steps import Sampled
from overland.routing.sediment.sweep import Loads, interpolate


class Transport:
    """A Router that moves water by another, and then the sediment. It also tells of it now."""

    def __init__(self, router: Router, reaches: Sequence[Reach], *, reports_freely: bool) -> None:
        self._router, self._reaches, self._reports_freely = router, reaches, reports_freely
        self.classes = _classes_of(reaches)
        """The particle classes of all surfaces."""
        self._carriers = {reach.name: Carrier(reach, self.classes) for reach in reaches}
        self._outlet = self._carriers[reaches[-1].name]

    @property
    def concentration(self) -> float:
        """At the outlet, kg/m³."""
        return float(self._outlet.concentration.sum()) if self._discharge > 0 else 0.0

    @property
    def load(self) -> float:
        """At the outlet, kg/s."""
        return self.concentration * abs(self._discharge)

    @property
    def balance(self) -> SedimentBalance:
        carriers = self._carriers.values()
        detached, inflow, _ = sum((carrier.ledger for carrier in carriers), np.zeros(3)).tolist()
        net = np.concatenate([carrier.eroded for carrier in carriers]).sum(axis=1)
        return SedimentBalance(
            detached=detached,
            inflow=inflow,
            soil_loss=_gains(net),
            deposition=_gains(-net),
            outflow=float(self._outlet.outflow.sum()),
            storage=float(sum(carrier.suspended.sum() for carrier in carriers)),
        )

    def in_cells(self, quantity: str, reach: Reach) -> Array:
        """The "net_erosion" (kg/m²) in each cell of the water, or else its concentration."""
        carrier = self._carriers[reach.name]
        if quantity == "net_erosion":
            return _ratio_by_cell(carrier, carrier.eroded.sum(axis=1), carrier.cell_area)
        above = np.append(0.0, (reach.area * reach.lengths).cumsum())
        volumes = np.diff(np.interp(carrier.nodes.x, reach.edges, above))
        found = _ratio_by_cell(carrier, carrier.suspended.sum(axis=1), volumes)
        return np.where(reach.area > 0, found, 0.0)

    def loads_now(self) -> Array:
        """[reach, class]: kg/s at each outlet."""
        flows = [[max(reach.entries.item(ENTRY["discharge"]), 0.0)] for reach in self._reaches]
        return np.array([carrier.concentration for carrier in self._carriers.values()]) * flows

    def result(self, loads: Array, discharge: Array, at_observations: Array) -> Sediment:
        """All so far. The rows of `loads` are each reach's, and then the outlet's by class."""
        surfaces = {}
        for index, (name, carrier) in enumerate(self._carriers.items()):
            net, area = carrier.eroded.sum(axis=1), carrier.cell_area
            surfaces[name] = SurfaceSediment(
                load=loads[index],
                sediment_yield=float(carrier.outflow.sum()),
                soil_loss=_gains(net),
                deposition=_gains(-net),
                edges=carrier.nodes.x,
                net_erosion=_ratio(net, area),
                cell_area=area,
            )
        load, by_class = loads[len(surfaces) - 1], loads[len(surfaces) :]
        return Sediment(
            classes=self.classes,
            load_by_class=by_class,
            yield_by_class=self._outlet.outflow.copy(),
            concentration=concentration_of(load, discharge),
            peak_load=max(self._outlet.ledger.item(2), float(load.max())),
            balance=self.balance,
            surfaces=surfaces,
            at_observations=at_observations,
        )

    def advance(self, start: float, end: float, samples: Samples) -> None:
        times = sample_times(self._reaches, start, end)
        for block in blocks(self._router, self._reaches, times, samples, self._reports_freely):
            self._carry(block, samples)
        if samples.load is not None:  # which holds the concentrations so far
            samples.load *= np.maximum(samples.discharge, 0.0)[:, None]

    @property
    def _discharge(self) -> float:
        return self._outlet.reach.entries.item(ENTRY["discharge"])

    def _carry(self, block: Block, asked: Samples) -> None:
        samples, rows, intercepted = block
        assert samples.area is not None
        assert samples.soaked is not None
        assert samples.cell_discharge is not None
        times = samples.times[rows]
        due = slice(*asked.times.searchsorted(times[[0, -1]], side="right"))
        nothing = np.zeros(len(times)), np.zeros((len(times) - 1, len(self.classes)))
        above: dict[str | None, tuple[Array, Array]] = {}
        beside: dict[str | None, tuple[Array, Array]] = {}
        for index, (name, carrier) in enumerate(self._carriers.items()):
            reach, outflow = carrier.reach, samples.discharge[index, rows]
            from_above, from_side = above.pop(name, nothing), beside.pop(name, nothing)
            water = Sampled(
                times,
                rows,
                samples.area[index],
                samples.soaked[index],
                samples.cell_discharge[index],
                outflow,
                from_above[0],
                from_side[0],
                reach.inflow.at(times[:-1]),
                _throughfall(reach, times, intercepted[index]),
            )
            loads = Loads(from_above[1], from_side[1], np.zeros(nothing[1].shape))
            middles, leaving = carrier.carry(water, loads)
            if asked.load is not None:
                found = np.empty((len(self.classes), due.stop - due.start))
                interpolate(middles, leaving, asked.times[due], found)
                asked.load[index, :, due] = found
            if carrier is self._outlet:
                peak = (np.interp(times, middles, leaving.sum(axis=1)) * outflow).max()
                carrier.ledger[2] = max(carrier.ledger[2], peak)
            else:
                surface = reach.surface
                sums, receiver = (above, surface.to) if surface.to else (beside, surface.along)
                flow, mass = sums.get(receiver, nothing)
                sums[receiver] = flow + np.maximum(outflow, 0.0), mass + loads.passed_on


def _classes_of(reaches: Sequence[Reach]) -> tuple[Particle, ...]:
    laws = dict.fromkeys(reach.surface.erosion for reach in reaches)
    classes = tuple(dict.fromkeys(own for law in laws if law for own in law.particles()))
    if len(classes) > limits.PARTICLE_CLASSES:
        raise InputError(
            f"have {len(classes)} particle classes among them, and the limit is "
            f"{limits.PARTICLE_CLASSES}. Give them the same diameters, with their own fractions.",
            key="surfaces",
        )
    return classes


def _throughfall(reach: Reach, times: Array, intercepted: float) -> Array:
    """The rain that passes the canopy between each time and the next."""
    rain, surface = reach.rain.at(times[:-1]), reach.surface
    if not (surface.interception and reach.plan_area):
        return rain
    room = max(surface.interception * surface.canopy_cover - intercepted / reach.plan_area, 0.0)
    spans = np.diff(times)
    held = np.minimum((rain * surface.canopy_cover * spans).cumsum(), room)
    return np.asarray(np.maximum(rain - np.diff(held, prepend=0.0) / spans, 0.0))


def _gains(masses: Array) -> float:
    return float(np.maximum(masses, 0.0).sum())


def _ratio(amount: Array, over: Array) -> Array:
    return np.divide(amount, over, out=np.zeros(len(amount)), where=over > 0)


def _ratio_by_cell(carrier: Carrier, amount: Array, over: Array) -> Array:
    """The ratio of two amounts in the cells of the sediment, in the cells of the water."""
    totals = (np.append(0.0, own.cumsum()) for own in (amount, over))
    shared = [np.diff(np.interp(carrier.reach.edges, carrier.nodes.x, own)) for own in totals]
    return _ratio(*shared)
