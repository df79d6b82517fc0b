"""Spreads runs over processes, or over any executor."""
