"""Fits the parameters of models to measured hydrographs."""
