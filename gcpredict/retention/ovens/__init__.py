"""Columns, gas flow, and migration under a temperature programme."""
