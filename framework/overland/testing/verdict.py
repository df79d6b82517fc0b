"""How a check fails."""

import contextlib
import warnings
from collections.abc import Iterator

import numpy as np
from numpy.typing import ArrayLike

from overland.base.errors import OverlandWarning


class ConformanceError(AssertionError):
    """A component breaks a promise of its interface."""


def require(holds: ArrayLike, fault: str) -> None:
    """Fail unless all of `holds` is true. Unlike `assert`, this survives `python -O`."""
    if not np.all(holds):
        raise ConformanceError(fault)


def require_close(found: ArrayLike, expected: ArrayLike, tolerance: float, what: str) -> None:
    """Fail unless two things agree to a fraction of the largest value expected."""
    own, right = (np.ravel(values) for values in np.broadcast_arrays(found, expected))
    errors = np.abs(own - right)
    worst = int(errors.argmax())
    require(
        errors <= tolerance * np.abs(right).max(),
        f"{what} is {own[worst]:.6g} where it should be {right[worst]:.6g}.",
    )


@contextlib.contextmanager
def checking(component: object) -> Iterator[None]:
    """Name the component in a failure, and count any exception of its own as one."""
    name = type(component).__name__
    try:
        with warnings.catch_warnings(), np.errstate(all="ignore"):
            warnings.simplefilter("ignore", OverlandWarning)
            yield
    except ConformanceError as error:
        raise ConformanceError(f"{name}: {error}") from error.__cause__
    except Exception as error:
        raise ConformanceError(f"{name}: raised {type(error).__name__}: {error}") from error
