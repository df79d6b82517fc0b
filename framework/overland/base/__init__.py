"""Errors, units, parameters, Component and the registry: what every layer stands on."""
