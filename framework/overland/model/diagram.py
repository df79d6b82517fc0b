"""A diagram of the network, as SVG.

Each surface has a row, above the one that it drains into. The main stem keeps to the left, and
each branch is set in from the stem that it joins, so that a network of any shape fits a page.
"""

import collections
from collections.abc import Iterator, Mapping

from overland.files.report_page import Markup, as_html
from overland.model.model import Model
from overland.model.network import receiver_of

_MOST_DRAWN = 150
_LONGEST_NAME = 40
# In pixels.
_ROW, _BOX, _INDENT, _LETTER, _STEM, _SIDE = 48, 28, 64, 8.5, 16, 42
_ARROWHEAD = (
    '<marker id="arrow" viewBox="0 0 8 8" refX="8" refY="4" markerWidth="6" markerHeight="6" '
    'orient="auto"><path d="M0 0L8 4L0 8z" fill="#0072B2"/></marker>'
)


def network_diagram(model: Model, notes: Mapping[str, str]) -> Markup:
    """Boxes and arrows, with a note beside each surface. A large network loses its twigs."""
    sizes, donors = collections.Counter(model.order), collections.defaultdict(list)
    for name in model.order[:-1]:
        sizes[str(receiver_of(model.surfaces[name]))] += sizes[name]
    for name, _ in sizes.most_common(_MOST_DRAWN)[1:]:
        donors[receiver_of(model.surfaces[name])].append(name)

    def placed(name: str, lane: int) -> Iterator[tuple[str, int]]:
        joining = sorted(donors[name], key=lambda own: model.surfaces[own].along is not None)
        for position, donor in enumerate(joining):
            is_stem = position == 0 and model.surfaces[donor].along is None
            yield from placed(donor, lane if is_stem else lane + 1)
        yield name, lane

    corners = {
        name: (2 + _INDENT * lane, 2 + _ROW * row)
        for row, (name, lane) in enumerate(placed(model.outlet, 0))
    }
    shapes, width = [], 0.0
    for name, (x, y) in corners.items():
        surface = model.surfaces[name]
        hidden = sizes[name] - 1 - sum(sizes[donor] for donor in donors[name])
        note = [surface.name, notes.get(name), hidden and f"{hidden:,} more upstream"]
        box, right = _box(x, y, name, ", ".join(str(own) for own in note if own))
        below = corners.get(receiver_of(surface) or "", (x, y + _ROW))
        shapes += [_arrow((x, y), below, along=surface.along is not None), box]
        width = max(width, right)
    height = _ROW * len(corners) + 20
    return Markup(
        f'<svg role="img" aria-label="The network" width="{width:.0f}" height="{height}" '
        f'font-size="14"><defs>{_ARROWHEAD}</defs>\n{"".join(shapes)}'
        f'<text x="2" y="{height - 4}">Outlet</text></svg>'
    )


def _box(x: int, y: int, name: str, note: str) -> tuple[str, float]:
    """The shapes of a surface, and how far to the right they reach."""
    label = name if len(name) <= _LONGEST_NAME else name[: _LONGEST_NAME - 1] + "…"
    width, baseline = max(_LETTER * len(label) + 20, _INDENT + 16), y + _BOX - 9
    return (
        f'<rect x="{x}" y="{y}" width="{width}" height="{_BOX}" rx="4" fill="#E4F1F9" '
        f'stroke="#0072B2"/><text x="{x + 10}" y="{baseline}" font-family="monospace">'
        f'{as_html(label)}</text><text x="{x + width + 10}" y="{baseline}" fill="#56616A">'
        f"{as_html(note)}</text>\n"
    ), x + width + 10 + _LETTER * len(note)


def _arrow(start: tuple[int, int], end: tuple[int, int], *, along: bool) -> str:
    (x, y), shaft = start, end[0] + (_SIDE if along else _STEM)
    path = f"M{shaft} {y + _BOX}" if x == end[0] else f"M{x} {y + _BOX / 2}H{shaft}"
    # Dashed lines that overlap would fill each other's gaps, so the dashes divide a row evenly.
    dashes = ' stroke-dasharray="5 3"' if along else ""
    return (
        f'<path d="{path}V{end[1]}" fill="none" stroke="#0072B2" stroke-width="1.5"{dashes} '
        'marker-end="url(#arrow)"/>'
    )
