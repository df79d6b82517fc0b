"""A pond, from its stage-area table and outlets, or from a table by volume."""

import attrs
import numpy as np

from overland import Array, InputError, Levels, Storage, parameter
from overland_plugins.surfaces.outlets import Orifice, Weir
from overland_plugins.surfaces.pond_tables import (
    Rows,
    read_rating,
    read_stage_area,
    read_volumes,
)

# Shares of the way from a row, or an outlet, to the top. Flow begins as a power of the head.
_SHARES = np.union1d(np.linspace(0, 1, 801), np.geomspace(1e-5, 0.1, 300))
_SHARES_OF_A_ROW = np.linspace(0, 1, 101)[:-1]


@attrs.frozen(kw_only=True)
class Pond(Storage):
    """A level pool that drains through orifices, weirs or a rating, and spills at its brim."""

    name = "pond"
    source = "Level-pool routing"
    alternatives = (
        ("to", "along"),
        ("stage_area", "volumes"),
        ("initial_stage", "initial_volume"),
    )

    stage_area: Rows | None = parameter(
        default=None,
        convert=read_stage_area,
        doc="Rows of stage and area of the water surface, from the bed to the brim.",
    )
    orifices: tuple[Orifice, ...] = parameter(
        default=(),
        many=True,
        convert=Orifice.coerce,
        doc="Each has an invert, and a diameter or a width and height; also coefficient and count.",
    )
    weirs: tuple[Weir, ...] = parameter(
        default=(),
        many=True,
        convert=Weir.coerce,
        doc="Each has a crest, and a length or the angle of a V-notch; also coefficient.",
    )
    rating: Rows | None = parameter(
        default=None, convert=read_rating, doc="Rows of stage and discharge, added to the outlets'."
    )
    volumes: Rows | None = parameter(
        default=None,
        convert=read_volumes,
        doc="In place of all those: rows of volume, discharge and area, as in KINEROS2.",
    )
    initial_stage: float | None = parameter(
        default=None, units="m", doc="The level at the start. Without it, the pond starts empty."
    )
    initial_volume: float | None = parameter(
        default=None, units="m^3", ge=0, doc="In place of `initial_stage`."
    )

    def __attrs_post_init__(self) -> None:
        super().__attrs_post_init__()
        if self.stage_area is None and self.volumes is None:
            raise InputError(
                'is missing. Add it, such as [["0 m", "200 m^2"], ["1.5 m", "600 m^2"]].',
                key="stage_area",
            )
        for key, stage in self._sills().items():
            self._require_within(key, stage)
        if self.initial_stage is not None:
            self._require_within("initial_stage", self.initial_stage)
        if self.rating and self.stage_area and self.rating[-1][0] < self.stage_area[-1][0] - 1e-9:
            raise InputError(
                f"ends below the brim, which is at {self.stage_area[-1][0]:g} m. Add a row there.",
                key="rating",
            )
        if (
            self.initial_volume
            and self.initial_volume > (most := self.levels.volume[-1]) * 1.000001
        ):
            raise InputError(f"is more than the pond holds, {most:g} m³.", key="initial_volume")

    def _sills(self) -> dict[str, float]:
        """By key, the stage at which each outlet begins to flow."""
        sills = {f"orifices.{i}.invert": own.invert for i, own in enumerate(self.orifices)}
        sills |= {f"weirs.{i}.crest": own.crest for i, own in enumerate(self.weirs)}
        if self.rating:
            sills["rating"] = max(stage for stage, discharge in self.rating if discharge == 0)
        return sills

    def _require_within(self, key: str, stage: float) -> None:
        if self.stage_area is None:
            raise InputError("needs `stage_area`, since `volumes` has no stages.", key=key)
        bed, brim = self.stage_area[0][0], self.stage_area[-1][0]
        if not bed - 1e-9 <= stage <= brim + 1e-9:
            where = "below the bed" if stage < bed else "above the brim"
            raise InputError(
                f"a stage of {stage:g} m is {where}. Give one from {bed:g} to {brim:g} m, on the "
                "datum of stage_area.",
                key=key,
            )

    @property
    def starting_volume(self) -> float:
        if self.initial_stage is None:
            return min(self.initial_volume or 0.0, self.levels.volume[-1])
        return float(np.interp(self.initial_stage, self.levels.stage, self.levels.volume))

    def tabulate(self) -> Levels:
        if self.volumes is not None:
            return _by_volume(*np.array(self.volumes).T)
        stages, areas = np.array(self.stage_area).T
        rating = np.array(self.rating or [(0.0, 0.0)]).T
        sills = (stages[0], *self._sills().values())
        stage = np.concatenate([low + _SHARES * (stages[-1] - low) for low in sills])
        known = np.concatenate((stages, rating[0], sills, [self.initial_stage or stages[0]]))
        stage = _distinct(np.append(stage, known).clip(stages[0], stages[-1]))
        area = np.interp(stage, stages, areas)
        volume = np.append(0, (np.diff(stage) * (area[1:] + area[:-1]) / 2).cumsum())
        discharge = np.interp(stage, rating[0], rating[1])
        outlets: tuple[Orifice | Weir, ...] = (*self.orifices, *self.weirs)
        for outlet in outlets:
            discharge += outlet.discharge(stage)
        discharge[0] = 0.0
        return Levels(stage, volume, area, discharge)


def _distinct(stages: Array) -> Array:
    stages = np.unique(stages)
    return np.asarray(stages[np.diff(stages, prepend=-np.inf) > 1e-7 * np.ptp(stages)])


def _by_volume(volumes: Array, discharges: Array, areas: Array) -> Levels:
    """Power laws join the rows, or straight lines where one starts from 0, as in KINEROS2."""
    low, high = volumes[:-1, None], volumes[1:, None]
    volume = low + _SHARES_OF_A_ROW * (high - low)

    def between(values: Array) -> Array:
        first, last = values[:-1, None], values[1:, None]
        with np.errstate(all="ignore"):
            power = first * (last / first) ** (np.log(volume / low) / np.log(high / low))
        straight = first + _SHARES_OF_A_ROW * (last - first)
        return np.append(np.where((first > 0) & (low > 0), power, straight), values[-1])

    area, discharge, volume = between(areas), between(discharges), np.append(volume, volumes[-1])
    stage = np.append(0, (np.diff(volume) * 2 / (area[1:] + area[:-1])).cumsum())
    return Levels(stage, volume, area, discharge)
