"""Imports the input of KINEROS2 and RHEM."""

from overland_plugins.importers.kineros.importer import Kineros

__all__ = ["Kineros"]
