"""Indices for a run that has no ladder."""
