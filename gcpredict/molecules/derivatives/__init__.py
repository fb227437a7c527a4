"""Silyl derivatives and oximes: declared by a record, or built from a parent."""
