"""Catches the warnings of each member, and says each kind once for the whole sweep."""

import contextlib
import re
import threading
import warnings
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

from overland.base import errors
from overland.base.errors import OverlandWarning

_EXAMPLES = 3


class _Catcher:
    """`warnings.catch_warnings` acts on a whole process, so threads must share one."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._caught: dict[int, list[str]] = {}
        self._restore = contextlib.ExitStack()

    @contextlib.contextmanager
    def catch(self) -> Iterator[list[str]]:
        """Give a list that fills with this thread's warnings, each as "Kind: message"."""
        with self._lock:
            if not self._caught:
                self._restore.enter_context(warnings.catch_warnings())
                warnings.simplefilter("always", UserWarning)
                warnings.simplefilter("always", RuntimeWarning)
                self._show_others, warnings.showwarning = warnings.showwarning, self._show
            caught = self._caught[threading.get_ident()] = []
        try:
            yield caught
        finally:
            with self._lock:
                del self._caught[threading.get_ident()]
                if not self._caught:
                    self._restore.close()

    def _show(self, message: Any, category: type[Warning], *place: Any, **more: Any) -> None:
        caught = self._caught.get(threading.get_ident())
        if caught is None:
            self._show_others(message, category, *place, **more)
        elif (text := f"{category.__name__}: {' '.join(str(message).split())}") not in caught:
            caught.append(text)


catch_warnings = _Catcher().catch


def gathered(
    by_member: Mapping[int, Sequence[str]], total: int, label: Callable[[int], str]
) -> list[OverlandWarning]:
    """One warning of each kind, with an example of each thing that was said."""
    kinds: dict[str, dict[int, str]] = {}
    for member, texts in by_member.items():
        for text in texts:
            kind, _, message = text.partition(": ")
            kinds.setdefault(kind, {}).setdefault(member, message)
    return [
        getattr(errors, kind, OverlandWarning)(
            f"{len(messages):,} of {total:,} members gave a {kind}. {examples(messages, label)}"
        )
        for kind, messages in kinds.items()
    ]


def examples(messages: Mapping[int, str], label: Callable[[int], str]) -> str:
    """The first few messages that differ in more than their numbers, each with its member."""
    firsts: dict[str, int] = {}
    for member, message in messages.items():
        firsts.setdefault(re.sub(r"[-+<]?\d[\d.,e+-]*", "", message), member)
        if len(firsts) == _EXAMPLES:
            break
    return " ".join(f"With {label(member)}: {messages[member]}" for member in firsts.values())
