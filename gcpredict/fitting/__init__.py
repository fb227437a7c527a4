"""Fit increments to measurements: the shipped tables and users' own columns go through the same solver."""
