"""Looks a block's tags up by KINEROS2's short keys, and reports those that nothing asked for."""

import math
from collections.abc import Mapping

from overland import InputError
from overland_plugins.importers.kineros.notes import Notes
from overland_plugins.importers.kineros.syntax import Block, Entry, Token, to_number

IDLE = "These have no effect here, in KINEROS2 either"
SEDIMENT = "Sediment is not modelled"
NUMERICS = "Settings of KINEROS2's grid and printout are not needed"


def vocabulary(**groups: str) -> dict[str, str]:
    """Short keys, each with what to say if its tag goes unused."""
    reasons = {"water": IDLE, "sediment": SEDIMENT, "numerics": NUMERICS}
    return {key: reasons[group] for group, keys in groups.items() for key in keys.split()}


class Tags:
    """The tags of one block.

    A tag belongs to the longest key that it starts with. So LAM is never taken for a length, as it
    would be by KINEROS2 if it came first.
    """

    def __init__(self, block: Block, name: str, keys: Mapping[str, str], notes: Notes) -> None:
        self.block, self.name, self._keys, self._notes = block, name, keys, notes
        self._entries: dict[str, Entry] = {}
        self._values_used: dict[str, int] = {}
        longest = max(map(len, keys))
        for entry in block.entries:
            starts = (entry.tag[:size] for size in range(longest, 0, -1))
            key = next((start for start in starts if start in keys), None)
            if key is None:
                notes.add("Unknown tags are ignored", block.file, entry.line, entry.tag)
            elif self._entries.setdefault(key, entry) is not entry:
                message = "Of two tags for one value the later is ignored, as in KINEROS2"
                notes.add(message, block.file, entry.line, entry.tag)

    def __contains__(self, key: str) -> bool:
        return key in self._entries

    def spelling(self, key: str) -> str:
        return self._entries[key].tag if key in self else key

    def tokens(self, key: str, most: int | None = None) -> list[Token]:
        """The first values of a tag, which then count as used. Empty if there is no such tag."""
        tokens = self._entries[key].values[:most] if key in self else []
        while tokens and not tokens[-1].text:
            tokens.pop()
        self._values_used[key] = max(self._values_used.get(key, 0), len(tokens))
        return tokens

    def numbers(self, key: str, meaning: str, most: int | None = None) -> list[float]:
        """At least one number."""
        if key not in self:
            raise self.fault(key, f"is missing. Add {key} = ..., the {meaning}.")
        tokens = self.tokens(key, most)
        if not tokens:
            raise self.fault(key, f"has no value. Give the {meaning}, as {key} = ...")
        for token in tokens:
            if not (token.is_number and math.isfinite(to_number(token))):
                complaint = f"'{token.text}' is not a number" if token.text else "has a gap"
                raise self.fault(key, f"{complaint}. Give the {meaning}.", token.line)
        return [to_number(token) for token in tokens]

    def number(self, key: str, meaning: str, default: float | None = None) -> float:
        if key not in self and default is not None:
            return default
        return self.numbers(key, meaning, most=1)[0]

    def whole_numbers(self, key: str, meaning: str, most: int | None = None) -> list[int]:
        numbers = self.numbers(key, meaning, most)
        if not all(number.is_integer() for number in numbers):
            raise self.fault(key, f"must be a whole number. Give the {meaning}.")
        return [int(number) for number in numbers]

    def initial(self, key: str) -> str:
        """The first letter of a word, which is all that KINEROS2 looks at."""
        return "".join(token.text[0] for token in self.tokens(key, most=1))

    def says_yes(self, key: str) -> bool:
        if self.initial(key) not in ("Y", "N", ""):
            raise self.fault(key, "must be YES or NO.")
        return self.initial(key) == "Y"

    def note(self, key: str, message: str, what: str | None = None) -> None:
        """Tell the user of a tag, and of nothing more about it."""
        self.tokens(key)
        what = self.spelling(key) if what is None else what
        self._notes.add(message, self.block.file, self._line(key), what)

    def fault(self, key: str, message: str, line: int | None = None) -> InputError:
        place = f"{self.spelling(key)} of {self.name}" if key else self.name
        return InputError(message, key=place, file=self.block.file, line=line or self._line(key))

    def note_the_rest(self) -> None:
        for key, entry in self._entries.items():
            if key not in self._values_used:
                self.note(key, self._keys[key])
            elif any(token.text for token in entry.values[self._values_used[key] :]):
                self.note(key, "Surplus values are ignored, as in KINEROS2")

    def _line(self, key: str) -> int:
        return self._entries[key].line if key in self else self.block.line
