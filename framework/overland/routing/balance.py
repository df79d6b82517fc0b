"""The water balance."""

from collections.abc import Sequence

import attrs

from overland.core.hydraulics.reach import ENTRY, Reach


@attrs.frozen(kw_only=True)
class Balance:
    """Volumes in m³ since the start. Each is measured on its own, so `error` is a real check."""

    initial_storage: float
    rain: float
    inflow: float
    exchange: float
    """Water that a coupled model added to the cells, less what it took."""
    interception: float
    """What the canopy holds."""
    infiltration: float
    outflow: float
    depression_storage: float
    storage: float
    """Surface storage: the water that has yet to run off, that in ponds included."""
    evaporation: float = 0.0

    @property
    def error(self) -> float:
        """The water that is unaccounted for, relative to all that came in."""
        supplied = self.initial_storage + self.rain + self.inflow
        lost = self.interception + self.infiltration + self.evaporation + self.outflow
        missing = supplied + self.exchange - lost - self.depression_storage - self.storage
        return abs(missing) / (supplied + max(self.exchange, 0.0) or 1.0)


def balance_of(reaches: Sequence[Reach]) -> Balance:
    """The balance of a network whose last reach is the outlet."""
    ledgers = [reach.entries.tolist() for reach in reaches]
    totals = dict(zip(ENTRY, map(sum, zip(*ledgers, strict=True)), strict=True))
    return Balance(
        initial_storage=totals["initial"],
        rain=totals["rain"],
        inflow=totals["inflow"],
        exchange=totals["exchange"],
        interception=totals["interception"],
        infiltration=totals["infiltration"],
        evaporation=totals["evaporation"],
        outflow=ledgers[-1][ENTRY["outflow"]],
        depression_storage=float(sum(reach.held.dot(reach.lengths) for reach in reaches)),
        storage=float(sum(reach.area.dot(reach.lengths) for reach in reaches)),
    )
