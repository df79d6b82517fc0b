"""Rain, inflow and observations: from a file or from Python to rates in SI."""
