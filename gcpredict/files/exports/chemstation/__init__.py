"""Agilent's ChemStation."""
