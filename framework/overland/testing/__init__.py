"""Checks that a plugin keeps the promises of its interface.

Each takes an instance, and raises ConformanceError, an AssertionError, at the first fault.
They need no test runner, and the component need not be installed or registered.
"""

from overland.testing.calibrator import check_calibrator
from overland.testing.erosion import check_erosion_law, check_site
from overland.testing.friction import check_friction_law
from overland.testing.importer import check_importer
from overland.testing.infiltration import check_infiltration
from overland.testing.profiles import check_profile_solver
from overland.testing.reader import check_reader
from overland.testing.routing import check_solver
from overland.testing.storm import check_storm
from overland.testing.surface import check_surface
from overland.testing.verdict import ConformanceError

__all__ = [
    "ConformanceError",
    "check_calibrator",
    "check_erosion_law",
    "check_friction_law",
    "check_importer",
    "check_infiltration",
    "check_profile_solver",
    "check_reader",
    "check_site",
    "check_solver",
    "check_storm",
    "check_surface",
]
