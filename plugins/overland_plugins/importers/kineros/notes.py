"""Gathers what is left out or simplified, so that each kind is told once, with its places."""

from pathlib import Path

_MOST_LINES = 8


class Notes:
    def __init__(self) -> None:
        self._found: dict[tuple[str, str], tuple[set[int], dict[str, None]]] = {}

    def add(self, message: str, file: Path, line: int, what: str = "") -> None:
        """`message` is a sentence without its full stop, and `what` a tag or an element."""
        lines, things = self._found.setdefault((message, file.name), (set(), {}))
        lines.add(line)
        if what:
            things[what] = None

    def sentences(self) -> list[str]:
        return [
            f"{message}{': ' if things else ''}{', '.join(things)} ({file}, {_places(lines)})."
            for (message, file), (lines, things) in self._found.items()
        ]


def _places(lines: set[int]) -> str:
    shown = ", ".join(map(str, sorted(lines)[:_MOST_LINES]))
    more = f" and {len(lines) - _MOST_LINES:,} more" if len(lines) > _MOST_LINES else ""
    return f"line{'s' if len(lines) > 1 else ''} {shown}{more}"
