"""report.json, the one record of a run: its contents, and how they follow from the judgements."""
