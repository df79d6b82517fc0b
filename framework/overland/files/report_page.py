"""A report as one HTML page that needs no other file, no network and no script."""

from __future__ import annotations

import base64
from collections.abc import Iterable, Sequence
from html import escape
from typing import TYPE_CHECKING, NamedTuple

from overland.files.summary import SummaryTable, printable

if TYPE_CHECKING:
    from matplotlib.figure import Figure

MOST_REPORTED_ROWS = 1000

_POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"
_STYLE = """
body { font: 15px/1.45 system-ui, sans-serif; color: #1c2329; background: white;
  max-width: 62rem; margin: 2rem auto; padding: 0 1.2rem; overflow-wrap: break-word }
h1 { font-size: 1.7rem; margin-bottom: .2rem }
h2 { font-size: 1.2rem; margin-top: 2.2rem; border-bottom: 2px solid #0072B2; break-after: avoid }
h3 { font-size: 1rem; margin: 1.2rem 0 .3rem; break-after: avoid }
nav a { color: #0072B2; margin-right: .7rem; white-space: nowrap }
.part { overflow-x: auto; margin: .6rem 0 }
table { border-collapse: collapse; font-variant-numeric: tabular-nums; font-size: 14px }
th, td { padding: .2rem 1.1rem .2rem 0; border-bottom: 1px solid #dde2e6; vertical-align: top }
th { font-weight: 600 }
thead th { border-bottom-color: #6b7780; vertical-align: bottom }
img { max-width: 100% }
pre { background: #f4f6f8; padding: .8rem; font-size: 13px; white-space: pre-wrap }
.warning { background: #fdf3e1; border-left: 4px solid #E69F00; padding: .4rem .7rem; margin: 0 }
@media print { nav { display: none } tr, img { break-inside: avoid } }
"""


class Markup(NamedTuple):
    """HTML in which all text has been escaped."""

    html: str


class Section(NamedTuple):
    """A heading and what stands under it. A `str` is a paragraph of plain text."""

    title: str
    parts: Sequence[SummaryTable | Figure | Markup | str]


def report_page(title: str, sections: Iterable[Section]) -> str:
    filled = [section for section in sections if section.parts]
    links = (f'<a href="#s{n}">{escape(own.title)}</a>' for n, own in enumerate(filled))
    lines = [
        '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">',
        f"<title>{as_html(title)}</title>\n<style>{_STYLE}</style>\n</head>\n<body>",
        f"<h1>{as_html(title)}</h1>\n<nav>{' '.join(links)}</nav>",
    ]
    for number, section in enumerate(filled):
        lines.append(f'<h2 id="s{number}">{as_html(section.title)}</h2>')
        lines += [f'<div class="part">{_html(part, section)}</div>' for part in section.parts]
    return "\n".join([*lines, "</body>\n</html>\n"])


def warnings_section(warnings: Sequence[str]) -> Section:
    boxes = [Markup(f'<p class="warning">{as_html(text)}</p>') for text in warnings]
    return Section("Warnings", boxes or ["There were none."])


def folded(label: str, text: str) -> Markup:
    """Long text, such as a file, that opens on a click."""
    body = as_html(text.replace("\r\n", "\n").expandtabs(4))
    return Markup(f"<details><summary>{as_html(label)}</summary><pre>{body}</pre></details>")


def as_html(text: str) -> str:
    return escape(printable(text))


def _html(part: SummaryTable | Figure | Markup | str, section: Section) -> str:
    from overland.files.showable_figure import png_of

    if isinstance(part, Markup):
        return part.html
    if isinstance(part, str):
        return as_html(part)
    if isinstance(part, SummaryTable):
        heading = "" if part.title == section.title else f"<h3>{as_html(part.title)}</h3>"
        return heading + part.html() if part.rows else ""
    picture = base64.b64encode(png_of(part, dpi=150)).decode()
    size = f'width="{100 * part.get_figwidth():.0f}"'
    return f'<img alt="{as_html(section.title)}" {size} src="data:image/png;base64,{picture}">'
