"""Finds the elements of a parameter file, and what drains into what."""

import itertools
from collections.abc import Sequence

import attrs

from overland import InputError
from overland_plugins.importers.kineros.channels import CHANNEL_KEYS, OVERBANK_KEYS, PIPE_KEYS
from overland_plugins.importers.kineros.geometry import PLANE_KEYS
from overland_plugins.importers.kineros.inject import INJECT_KEYS
from overland_plugins.importers.kineros.notes import Notes
from overland_plugins.importers.kineros.pond import POND_KEYS
from overland_plugins.importers.kineros.sediment import SEDIMENT_KEYS
from overland_plugins.importers.kineros.soil import SOIL_KEYS
from overland_plugins.importers.kineros.syntax import Block
from overland_plugins.importers.kineros.tags import Tags
from overland_plugins.importers.kineros.urban import URBAN_KEYS

_PRINTOUT = "PR PRI PRO FI PLOT"
_GROUND = f"{SOIL_KEYS} {SEDIMENT_KEYS}"
_KEYS = {
    "plane": f"{PLANE_KEYS} {_GROUND}",
    "channel": f"{CHANNEL_KEYS} {_GROUND}",
    "urban": f"{URBAN_KEYS} {_GROUND}",
    "pipe": PIPE_KEYS,
    "pond": POND_KEYS,
    "inject": INJECT_KEYS,
    "adder": "UP",
}
_REFUSALS = {
    "DIVERTER": "cannot be modelled, since the network must be a tree. Import the part above it, "
    "and give each branch its share of that outflow as an `inflow`.",
    "OVERBANK": "must come straight after a CHANNEL with TYPE = COMPOUND. Move it, or add that.",
}


@attrs.define(eq=False)
class Element:
    kind: str
    number: int
    tags: Tags
    overbank: Tags | None = None
    link: tuple[str, "Element"] | None = None
    """Its `to` or its `along`."""

    @property
    def name(self) -> str:
        return f"{self.kind}-{self.number}"


def read_elements(blocks: Sequence[Block], notes: Notes) -> list[Element]:
    """The elements in file order, linked. All that cannot be modelled are refused together."""
    elements: list[Element] = []
    refusals = []
    for block, following in itertools.zip_longest(blocks, blocks[1:]):
        try:
            if not (elements and elements[-1].overbank and elements[-1].overbank.block is block):
                elements.append(_read_element(block, following, notes))
        except InputError as error:
            refusals.append(error)
    if refusals:
        first, rest = refusals[0], "".join(f"\n{other}" for other in refusals[1:])
        raise InputError(first.message + rest, key=first.key, file=first.file, line=first.line)

    above: dict[int, Element] = {}
    for element in elements:
        _link_donors(element, element.tags, "UP", above)
        if element.kind in ("channel", "pond"):
            for tags in filter(None, (element.tags, element.overbank)):
                _link_donors(element, tags, "LA", above)
        if (twin := above.setdefault(element.number, element)) is not element:
            message = f"is also that of the element at line {twin.tags.block.line}. Change one."
            raise element.tags.fault("ID", message)
    return elements


def draining_to_outlet(elements: Sequence[Element]) -> list[Element]:
    """Those whose water reaches the last one, which is all that KINEROS2 reports.

    The inputs of an adder are sent on to its receiver, so only one at the outlet remains.
    """
    reached = {elements[-1]: None}
    for element in reversed(elements[:-1]):
        if element.link is None or element.link[1] not in reached:
            element.tags.note(
                "ID",
                "Elements whose water does not reach the last one are left out",
                element.tags.name,
                "To keep one, name it in an UP or a LAT.",
            )
            continue
        reached[element] = None
        if element.link[1].kind == "adder":
            element.link = element.link[1].link or element.link
    return [own for own in reversed(reached) if own.kind != "adder" or own.link is None]


def _read_element(block: Block, following: Block | None, notes: Notes) -> Element:
    kind = next((kind for kind in _KEYS if block.title.startswith(kind.upper())), None)
    tags = Tags(block, block.title, f"ID X Y RA {_KEYS[kind or 'plane']}", notes, _PRINTOUT)
    tags.name = " ".join([block.title, *(token.text for token in tags.tokens("ID", most=1))])
    if kind is None:
        unknown = f"is not a kind of element. Use one of {', '.join(_KEYS).upper()}."
        refusals = (text for name, text in _REFUSALS.items() if block.title.startswith(name))
        raise tags.fault("", next(refusals, unknown))
    element = Element(kind, tags.whole_numbers("ID", "element's number", most=1)[0], tags)
    if kind == "channel" and tags.initial("TY") == "C":
        if following is None or not following.title.startswith("OVERBANK"):
            raise tags.fault("TY", "a compound channel needs an OVERBANK block next. Add one.")
        if "N1" in tags:
            raise tags.fault("TY", "a tabulated section has no overbank. Put it in the table.")
        keys = f"{OVERBANK_KEYS} {_GROUND}"
        element.overbank = Tags(following, f"OVERBANK of {tags.name}", keys, notes, _PRINTOUT)
    return element


def _link_donors(element: Element, tags: Tags, key: str, above: dict[int, Element]) -> None:
    if not tags.tokens(key):
        return
    for number in tags.whole_numbers(key, "IDs of the elements that drain in"):
        donor = above.get(number)
        if donor is None:
            raise tags.fault(key, f"no element before it has ID {number}. Put upstream ones first.")
        if donor.link is not None:
            message = f"{donor.tags.name} already drains into {donor.link[1].tags.name}. Keep one."
            raise tags.fault(key, message)
        donor.link = "to" if key == "UP" else "along", element
