"""Runs at one temperature: dead time, figures of merit, and linked runs."""
