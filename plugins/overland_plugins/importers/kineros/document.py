"""Writes tables of a model file, with a comment wherever a value was worked out."""

from collections.abc import Mapping
from typing import Any, NamedTuple


class Setting(NamedTuple):
    """A value of the model file, and the key of the tag that it came from."""

    value: Any
    key: str = ""
    comment: str = ""


Table = dict[str, Setting]


def figure(number: float) -> str:
    """A number as it was typed, without the noise that arithmetic adds."""
    return f"{number + 0.0:.12g}"


def quantity(number: float, units: str) -> str | float:
    return f"{figure(number)} {units}" if units else number


def values_of(table: Table) -> dict[str, Any]:
    return {name: setting.value for name, setting in table.items()}


def table_text(heading: str, table: Table, remark: str = "") -> str:
    lines = [_comment(line) for line in remark.splitlines()]
    lines.append(f"[{heading}]")
    for name, (value, _, comment) in table.items():
        lines.append(f"{name} = {_literal(value)}{'  ' + _comment(comment) if comment else ''}")
    return "\n".join(lines) + "\n"


def _comment(text: str) -> str:
    return "# " + "".join(character if character.isprintable() else " " for character in text)


def _literal(value: Any) -> str:
    import tomlkit

    if isinstance(value, Mapping):
        return f"{{ {', '.join(f'{name} = {_literal(item)}' for name, item in value.items())} }}"
    if isinstance(value, list):
        return f"[{', '.join(map(_literal, value))}]"
    return tomlkit.string(value).as_string() if isinstance(value, str) else figure(value)
