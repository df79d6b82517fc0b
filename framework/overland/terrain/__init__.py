"""From a DEM to a model, and results back onto the map."""
