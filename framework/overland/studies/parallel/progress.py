"""A progress bar on standard error, shown only to a terminal."""

import contextlib
import sys
import time
from collections.abc import Callable, Iterator

_REDRAW_SECONDS = 0.1


@contextlib.contextmanager
def progress_bar(description: str, total: int | None) -> Iterator[Callable[[int], None]]:
    """Give a function that advances a bar by some steps. An empty description shows nothing."""
    if not (description and sys.stderr is not None and sys.stderr.isatty()):
        yield lambda steps: None
        return
    from rich import progress
    from rich.console import Console

    bar = progress.Progress(
        progress.TextColumn("{task.description}", markup=False),
        progress.BarColumn(),
        progress.MofNCompleteColumn(),
        progress.TimeElapsedColumn(),
        progress.TimeRemainingColumn(),
        console=Console(stderr=True),
        auto_refresh=False,  # that takes a thread, and a process with threads cannot fork safely
        transient=True,
        redirect_stdout=False,
    )
    task, drawn = bar.add_task(description, total=total), time.monotonic()

    def advance(steps: int) -> None:
        nonlocal drawn
        bar.advance(task, steps)
        if time.monotonic() - drawn > _REDRAW_SECONDS:
            bar.refresh()
            drawn = time.monotonic()

    with bar:
        yield advance
