"""Many runs as one table: their drift, which of their peaks are one compound, what that is, and whether it counts."""
