"""Writes tables of a model file, with a comment wherever a value was worked out."""

from collections.abc import Mapping
from typing import Any, NamedTuple

_ROWS_ON_A_LINE = 3


class Setting(NamedTuple):
    """A value of the model file, and the key of the tag that it came from."""

    value: Any
    key: str = ""
    comment: str = ""

    @property
    def is_table(self) -> bool:
        """Whether it holds settings, and so has a heading of its own."""
        return isinstance(self.value, dict) and isinstance(self.value.get("type"), Setting)


Table = dict[str, Setting]


def figure(number: float) -> str:
    """A number as it was typed, without the noise that arithmetic adds."""
    return f"{number + 0.0:.12g}"


def quantity(number: float, units: str) -> str | float:
    return f"{figure(number)} {units}" if units else number


def scaled(number: float, factor: float, units: str, key: str = "") -> Setting:
    comment = f"{figure(number)} × {figure(factor)}" if factor != 1 else ""
    return Setting(quantity(number * factor, units), key, comment)


def values_of(table: Table) -> dict[str, Any]:
    return {
        name: values_of(own.value) if own.is_table else own.value for name, own in table.items()
    }


def table_text(heading: str, table: Table, remark: str = "") -> str:
    lines = [*map(_comment, remark.splitlines()), f"[{heading}]"]
    within = []
    for name, setting in table.items():
        value, _, comment = setting
        if setting.is_table:
            within.append(table_text(f"{heading}.{name}", value))
        else:
            lines.append(f"{name} = {_literal(value)}{'  ' + _comment(comment) if comment else ''}")
    return "\n".join([*lines, "", *within])


def _comment(text: str) -> str:
    return "# " + "".join(character if character.isprintable() else " " for character in text)


def _literal(value: Any) -> str:
    import tomlkit

    if isinstance(value, Mapping):
        return f"{{ {', '.join(f'{name} = {_literal(item)}' for name, item in value.items())} }}"
    if isinstance(value, list) and len(value) > _ROWS_ON_A_LINE and isinstance(value[0], list):
        return "[\n" + "".join(f"    {_literal(row)},\n" for row in value) + "]"
    if isinstance(value, list):
        return f"[{', '.join(map(_literal, value))}]"
    return tomlkit.item(value).as_string() if isinstance(value, str | bool) else figure(value)
