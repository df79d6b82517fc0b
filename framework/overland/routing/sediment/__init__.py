"""Carries sediment on the water that a router has moved."""
