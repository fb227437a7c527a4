"""NIST's AMDIS."""
