"""The sediment in the netCDF file of a run."""

from collections.abc import Sequence

import attrs
import numpy as np

from overland.core.grains import Particle
from overland.files.dataset import Dataset
from overland.routing.sediment.results import Sediment, SedimentBalance, SurfaceSediment

_BALANCE = {
    "detached": ("sediment_detached", "all that rain and flow detached"),
    "inflow": ("sediment_inflow", "sediment in the surfaces' own inflow"),
    "soil_loss": ("soil_loss", "net loss of the ground that lost soil"),
    "deposition": ("deposition", "net gain of the ground that gained soil"),
    "outflow": ("sediment_yield", "sediment that left by the outlet"),
    "storage": ("sediment_storage", "sediment still in the water"),
}
_BY_SURFACE = ("sediment_yield", "soil_loss", "deposition")


def add_sediment(data: Dataset, sediment: Sediment) -> None:
    load, mass = {"units": "kg s-1"}, {"units": "kg"}
    data.add("sediment_load", "time", sediment.load, "sediment load at the outlet", **load)
    meaning = "sediment concentration at the outlet"
    data.add("sediment_concentration", "time", sediment.concentration, meaning, units="kg m-3")
    data.add("peak_sediment_load", "", sediment.peak_load, "peak load at the outlet", **load)
    for term, amount in attrs.asdict(sediment.balance).items():
        data.add(_BALANCE[term][0], "", amount, _BALANCE[term][1], **mass)
    meaning = "relative sediment balance error"
    data.add("sediment_balance_error", "", sediment.balance.error, meaning, units="1")
    if len(sediment.at_observations):
        meaning = "concentration (kg m-3) or load (kg s-1), as sampled, at the time of a sample"
        data.add("computed_sediment", "sample", sediment.at_observations, meaning)

    diameters, gravities = np.transpose(sediment.classes)
    data.add("class_diameter", "class", diameters, "diameter of the particles", units="m")
    data.add("class_specific_gravity", "class", gravities, "their specific gravity", units="1")
    data.add("class_load", "class time", sediment.load_by_class, "load at the outlet", **load)
    data.add("class_yield", "class", sediment.yield_by_class, "sediment yield", **mass)

    surfaces, named = sediment.surfaces.values(), {"coordinates": "surface_name"}
    loads = [own.load for own in surfaces]
    data.add("surface_sediment_load", "surface time", loads, "load at the foot", **load, **named)
    for term in _BY_SURFACE:
        amounts = [getattr(own, term) for own in surfaces]
        data.add(f"surface_{term}", "surface", amounts, term.replace("_", " "), **mass, **named)

    counts = [len(own.net_erosion) for own in surfaces]
    owners = np.repeat(np.arange(len(counts), dtype=np.int32), counts)
    data.add("bed_surface", "bed", owners, "index of the surface that a cell of the bed is on")
    for name, meaning, units, parts in (
        ("bed_top", "distance to its upper edge", "m", [own.edges[:-1] for own in surfaces]),
        ("bed_foot", "distance to its lower edge", "m", [own.edges[1:] for own in surfaces]),
        ("bed_area", "area of the cell", "m2", [own.cell_area for own in surfaces]),
        ("net_erosion", "soil lost, less gained", "kg m-2", [own.net_erosion for own in surfaces]),
    ):
        data.add(name, "bed", np.concatenate(parts), meaning, units=units)


def read_sediment(data: Dataset, names: Sequence[str]) -> Sediment | None:
    if "sediment_load" not in data.variables:
        return None
    particles = data["class_diameter"].tolist(), data["class_specific_gravity"].tolist()
    is_sampled = "computed_sediment" in data.variables
    return Sediment(
        classes=tuple(map(Particle, *particles)),
        load_by_class=data["class_load"],
        yield_by_class=data["class_yield"],
        concentration=data["sediment_concentration"],
        peak_load=float(data["peak_sediment_load"]),
        balance=SedimentBalance(**{term: float(data[own[0]]) for term, own in _BALANCE.items()}),
        surfaces={name: _read_surface(data, index) for index, name in enumerate(names)},
        at_observations=data["computed_sediment"] if is_sampled else np.empty(0),
    )


def _read_surface(data: Dataset, index: int) -> SurfaceSediment:
    cells = slice(*data["bed_surface"].searchsorted([index, index + 1]))
    return SurfaceSediment(
        load=data["surface_sediment_load"][index],
        edges=np.append(data["bed_top"][cells], data["bed_foot"][cells][-1]),
        net_erosion=data["net_erosion"][cells],
        cell_area=data["bed_area"][cells],
        **{term: data[f"surface_{term}"].item(index) for term in _BY_SURFACE},
    )
