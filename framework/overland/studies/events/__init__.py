"""Runs every storm of a long record, for annual means and return periods."""
