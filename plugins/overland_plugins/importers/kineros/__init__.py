"""Imports the input of KINEROS2 and RHEM."""

from overland_plugins.importers.kineros.importer import Kineros, RhemWeb

__all__ = ["Kineros", "RhemWeb"]
