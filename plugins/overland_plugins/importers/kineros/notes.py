"""Gathers what is left out or simplified, so that each kind is told once, with its places."""

from collections.abc import Sequence
from pathlib import Path

_MOST_SHOWN = 4


class Notes:
    def __init__(self) -> None:
        self._found: dict[tuple[str, str, str], tuple[set[int], dict[str, None]]] = {}

    def add(self, message: str, file: Path, line: int, what: str = "", remedy: str = "") -> None:
        """`message` is a sentence without its full stop, and `what` a tag or an element."""
        lines, things = self._found.setdefault((message, file.name, remedy), (set(), {}))
        lines.add(line)
        if what:
            things[what] = None

    def sentences(self) -> list[str]:
        return [
            f"{message}{': ' * bool(things)}{_some(list(things))} "
            f"({file}, line{'s' * (len(lines) > 1)} {_some(sorted(lines))}). {remedy}".strip()
            for (message, file, remedy), (lines, things) in self._found.items()
        ]


def _some(items: Sequence[object]) -> str:
    more = f" and {len(items) - _MOST_SHOWN:,} more" if len(items) > _MOST_SHOWN else ""
    return ", ".join(map(str, items[:_MOST_SHOWN])) + more
