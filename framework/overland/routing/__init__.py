"""Runs a model: the Simulation, its losses and bookkeeping, and its Result."""
