"""Short, readable names for axes and for their values."""

import collections
import re
from collections.abc import Collection, Mapping, Sequence
from pathlib import Path
from typing import Any

from overland.base.declared import Declared

_LONGEST = 48
# On their own, these say too little: `rate` may be the rain's or the soil's.
_VAGUE = re.compile(r"type|file|rate|steps|\d+")


def axis_names(paths: Sequence[str], taken: Collection[str]) -> list[str]:
    """For each path its shortest end that is no other's, fit to name a netCDF variable."""
    words = [[word for word in path.split(".") if word != "*"] or ["axis"] for path in paths]
    names: list[str] = []
    for position, own in enumerate(words):
        others = words[:position] + words[position + 1 :]
        for count in range(2 if _VAGUE.fullmatch(own[-1]) and len(own) > 1 else 1, len(own) + 1):
            name = identifier("_".join(own[-count:]))
            if name.lower() not in taken and all(o[-count:] != own[-count:] for o in others):
                break
        while name.lower() in taken or name.lower() in map(str.lower, names):
            name = f"{name}_{position + 1}"
        names.append(name)
    return names


def identifier(text: str) -> str:
    name = re.sub(r"[^A-Za-z0-9]+", "_", text).strip("_")
    return name if name[:1].isalpha() else f"axis_{name}".rstrip("_")


def value_labels(values: Sequence[Any]) -> list[str]:
    """A label for each value: its type or file where that tells it apart, and else its keys."""
    briefs = [_brief(value) for value in values]
    counts = collections.Counter(briefs)
    labels = [
        brief if brief and counts[brief] == 1 else _described(value)
        for brief, value in zip(briefs, values, strict=True)
    ]
    counts = collections.Counter(labels)
    return [
        label if counts[label] == 1 and len(label) <= _LONGEST else _numbered(label, position)
        for position, label in enumerate(labels)
    ]


def _numbered(label: str, position: int) -> str:
    return f"{label if len(label) <= _LONGEST else label[:30].rstrip() + '...'} #{position + 1}"


def _brief(value: Any) -> str:
    keys = value.to_keys() if isinstance(value, Declared) else value
    if isinstance(keys, Mapping):
        return _described(keys.get("type") or keys.get("file") or "")
    return _described(value)


def _described(value: Any) -> str:
    if isinstance(value, Declared):
        keys = value.to_keys()
        value = {**keys, "type": type(value).__name__} if keys.get("type") == "" else keys
    if isinstance(value, Mapping):
        alone = len(value) == 1
        return " ".join(
            _described(item) if alone or key in ("type", "file") else f"{key}={_described(item)}"
            for key, item in value.items()
        )
    if isinstance(value, tuple):
        return f"[{', '.join(map(_described, value))}]"
    if isinstance(value, Path):
        return value.stem
    return f"{value:g}" if isinstance(value, float) else str(value)
