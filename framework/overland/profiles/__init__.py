"""Steady water-surface profiles."""
