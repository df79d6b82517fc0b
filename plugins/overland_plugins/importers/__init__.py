"""Importers of other programs' models."""

from overland_plugins.importers.kineros import Kineros, RhemWeb

__all__ = ["Kineros", "RhemWeb"]
