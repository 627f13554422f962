"""report.json, the one record of a run, and everything that is made from it."""
