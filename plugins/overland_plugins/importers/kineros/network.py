"""Finds the planes and channels of a parameter file, and what drains into what."""

from collections.abc import Sequence

import attrs

from overland import InputError
from overland_plugins.importers.kineros.geometry import CHANNEL_KEYS, PLANE_KEYS
from overland_plugins.importers.kineros.notes import Notes
from overland_plugins.importers.kineros.soil import SOIL_KEYS
from overland_plugins.importers.kineros.syntax import Block
from overland_plugins.importers.kineros.tags import Tags, vocabulary

_ANY_ELEMENT = vocabulary(
    water=f"ID X Y RA {SOIL_KEYS}",
    sediment="FR SPL CO PA KSS KOM KCM RSP RCH ADF BARE KI KR TC",
    numerics="PR PRI PRO FI PLOT",
)
_KEYS = {
    "plane": {**_ANY_ELEMENT, **vocabulary(water=PLANE_KEYS)},
    "channel": {**_ANY_ELEMENT, **vocabulary(water=CHANNEL_KEYS)},
}
_REMEDIES = {
    "POND": "Import the parts above and below it separately.",
    "PIPE": "Replace it by a CHANNEL.",
    "URBAN": "Replace it by planes and a CHANNEL.",
    "INJECT": "Remove it, and afterwards give the surface below it an `inflow`.",
    "ADDER": "List its elements in the UP of the channel below it.",
    "DIVERTER": "Import each branch separately.",
    "OVERBANK": "Remove it.",
}


@attrs.define
class Element:
    kind: str
    number: int
    tags: Tags
    link: tuple[str, "Element"] | None = None
    """Its `to` or its `along`."""

    @property
    def name(self) -> str:
        return f"{self.kind}-{self.number}"


def read_elements(blocks: Sequence[Block], notes: Notes) -> list[Element]:
    """The elements in file order, linked. All that cannot be modelled are refused together."""
    elements, refusals = [], []
    for block in blocks:
        try:
            elements.append(_read_element(block, notes))
        except InputError as error:
            refusals.append(error)
    if refusals:
        first, rest = refusals[0], "".join(f"\n{other}" for other in refusals[1:])
        raise InputError(first.message + rest, key=first.key, file=first.file, line=first.line)

    above: dict[int, Element] = {}
    for element in elements:
        _link_donors(element, "UP", "to", above)
        _link_donors(element, "LA", "along", above)
        if (twin := above.setdefault(element.number, element)) is not element:
            message = f"is also that of the element at line {twin.tags.block.line}. Change one."
            raise element.tags.fault("ID", message)
    return elements


def draining_to_outlet(elements: Sequence[Element]) -> list[Element]:
    """Those whose water reaches the last one, which is all that KINEROS2 reports."""
    reached = {elements[-1].number}
    for element in reversed(elements[:-1]):
        if element.link is not None and element.link[1].number in reached:
            reached.add(element.number)
        else:
            message = "Elements whose water does not reach the last one are left out"
            element.tags.note("ID", message, element.tags.name)
    return [element for element in elements if element.number in reached]


def _read_element(block: Block, notes: Notes) -> Element:
    heading = block.heading[0] if block.heading else "BEGIN"
    kind = next((kind for kind in _KEYS if heading.startswith(kind.upper())), None)
    tags = Tags(block, heading, _KEYS[kind or "plane"], notes)
    tags.name = " ".join([heading, *(token.text for token in tags.tokens("ID", most=1))])
    if kind is None:
        remedy = next((text for name, text in _REMEDIES.items() if heading.startswith(name)), "")
        raise tags.fault("", f"cannot be modelled: only PLANE and CHANNEL can. {remedy}".strip())
    if tags.initial("TY") == "C":
        raise tags.fault("", "a compound channel cannot be modelled. Remove TYPE and OVERBANK.")
    if "N1" in tags:
        raise tags.fault("", "a tabulated section cannot be modelled. Give WIDTH, SS1 and SS2.")
    if tags.number("QB", "baseflow", default=0.0) != 0:
        raise tags.fault("QB", "baseflow cannot be modelled. Remove it; an `inflow` can stand in.")
    return Element(kind, tags.whole_numbers("ID", "element's number", most=1)[0], tags)


def _link_donors(element: Element, key: str, link: str, above: dict[int, Element]) -> None:
    tags = element.tags
    if not tags.tokens(key):
        return
    for number in tags.whole_numbers(key, "IDs of the elements that drain in"):
        donor = above.get(number)
        if donor is None:
            raise tags.fault(key, f"no element before it has ID {number}. Put upstream ones first.")
        if donor.link is not None:
            message = f"{donor.tags.name} already drains into {donor.link[1].tags.name}. Keep one."
            raise tags.fault(key, message)
        donor.link = link, element
