"""Any identifier to one checked structure, and its derivatives. Nothing here knows about retention."""

# RDKit's descriptors would load NumPy themselves, and swallow a Ctrl-C that came meanwhile.
import numpy  # noqa: F401
