"""Runs a calculator against many sessions. Only the defaults are here, so that the command line starts at once."""

EXAMPLES = 100
SEED = 1
TOLERANCE_MW = 0.1
TIMEOUT_S = 300.0
REFERENCE = "conformance.reference:calculate"
