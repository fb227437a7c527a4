"""From a name, CAS number or InChIKey to a structure, offline. `molecules.identify` is the way in."""
