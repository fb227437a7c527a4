"""Small services for every room: checks on numbers, lazy imports and safe writing."""
