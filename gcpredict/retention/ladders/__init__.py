"""Markers, their scales, and times to indices between them."""
