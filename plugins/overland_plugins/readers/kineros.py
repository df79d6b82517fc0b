"""The released import path of the KINEROS2 importer, which is in `importers`."""

from overland_plugins.importers import Kineros

__all__ = ["Kineros"]
