"""Looks a block's tags up by KINEROS2's short keys, and reports those that nothing asked for."""

import math
from collections.abc import Mapping, Sequence

from overland import InputError
from overland_plugins.importers.kineros.document import Setting, scaled
from overland_plugins.importers.kineros.notes import Notes
from overland_plugins.importers.kineros.syntax import Block, Entry, Token, to_number

_LONGEST_KEY = 4


class Tags:
    """The tags of one block.

    A tag belongs to the longest key that it starts with. So LAM is never taken for a length, as it
    would be by KINEROS2 if it came first.
    """

    def __init__(
        self, block: Block, name: str, keys: str, notes: Notes, unneeded: str = ""
    ) -> None:
        """The `unneeded` keys are those of KINEROS2's grid and printout."""
        self.block, self.name, self._notes = block, name, notes
        self._entries: dict[str, Entry] = {}
        self._values_used: dict[str, int] = {}
        self._unneeded = set(unneeded.split())
        known = self._unneeded.union(keys.split())
        for entry in block.entries:
            starts = (entry.tag[:size] for size in range(_LONGEST_KEY, 0, -1))
            key = next((start for start in starts if start in known), None)
            place = block.file, entry.line, entry.tag
            if key is None:
                notes.add("Unknown tags are ignored", *place, "Check their spelling.")
            elif self._entries.setdefault(key, entry) is not entry and key not in self._unneeded:
                message = "Of two tags for one value the later is ignored, as in KINEROS2"
                notes.add(message, *place, "Remove one.")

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

    def setting(self, key: str, meaning: str, units: str = "", factor: float = 1.0) -> Setting:
        return scaled(self.number(key, meaning), factor, units, key)

    def listed(self, key: str, meanings: Sequence[str]) -> list[float]:
        """One number for each meaning."""
        numbers = self.numbers(key, f"values for: {'; '.join(meanings)}", len(meanings))
        if len(numbers) < len(meanings):
            raise self.fault(key, f"needs {len(meanings)} values: {'; '.join(meanings)}.")
        return numbers

    def rows(
        self, count_key: str, columns: Mapping[str, str], least: int
    ) -> list[tuple[int, list[float]]]:
        """The line and the numbers of each row of a table. `columns` has each key's meaning."""
        count = self.whole_numbers(count_key, "number of rows", most=1)[0]
        if count < least:
            raise self.fault(count_key, f"must be {least} or more. Give the number of rows.")
        numbers = [self.numbers(key, meaning, count) for key, meaning in columns.items()]
        for (key, meaning), column in zip(columns.items(), numbers, strict=True):
            if len(column) < count:
                message = f"is {count}, but there are {len(column)} {meaning}. Make them agree."
                raise self.fault(count_key, message)
            for number, token in zip(column, self.tokens(key, count), strict=True):
                if number < 0:
                    raise self.fault(key, f"{number:g} is negative. Correct it.", token.line)
        lines = (token.line for token in self.tokens(next(iter(columns)), count))
        return [(line, row) for line, *row in zip(lines, *numbers, strict=True)]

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

    def note(self, key: str, message: str, what: str | None = None, remedy: str = "") -> None:
        """Tell the user of a tag, and of nothing more about it."""
        self.tokens(key)
        what = self.spelling(key) if what is None else what
        self._notes.add(message, self.block.file, self._line(key), what, remedy)

    def fault(self, key: str, message: str, line: int | None = None) -> InputError:
        place = f"{self.spelling(key)} of {self.name}" if key else self.name
        return InputError(message, key=place, file=self.block.file, line=line or self._line(key))

    def unused(self) -> list[str]:
        """The tags that nothing asked for. Values past those that were asked for get a note."""
        for key, used in list(self._values_used.items()):
            if key in self and any(token.text for token in self._entries[key].values[used:]):
                message = "Surplus values are ignored, as in KINEROS2"
                self.note(key, message, remedy="Check for a decimal comma or a missing tag.")
        asked = self._unneeded.union(self._values_used)
        return [entry.tag for key, entry in self._entries.items() if key not in asked]

    def _line(self, key: str) -> int:
        return self._entries[key].line if key in self else self.block.line
