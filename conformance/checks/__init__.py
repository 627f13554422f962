"""Judges what was recorded, and stores the report."""
