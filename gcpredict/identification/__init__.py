"""Peaks and their hits to answers: verdicts, and what a run says of itself. Nothing here knows about files."""
