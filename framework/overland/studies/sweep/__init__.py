"""Runs a model over ranges of its values, and compares the members."""
