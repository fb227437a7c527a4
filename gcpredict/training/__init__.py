"""Rebuild the shipped tables from the open measurements: python -m gcpredict.training DATA_FOLDER.

This is for maintainers and benchmarks, and is not part of the public interface.
"""
