"""The general model: 100 Z plus fitted increments, for any neutral organic molecule.

The rules work on many molecules at once, as NumPy arrays, because a Python loop over atoms costs ten
times as much as parsing.
"""
