"""Which column is which, and what each row then says."""
