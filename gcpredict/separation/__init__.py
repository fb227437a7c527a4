"""A mixture on a column: simulated runs, transfer between programmes, and advice."""
