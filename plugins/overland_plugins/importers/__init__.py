"""Importers of other programs' models."""

from overland_plugins.importers.kineros import Kineros

__all__ = ["Kineros"]
