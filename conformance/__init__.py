"""Everything that judges a Scheduled Exchange Calculator. The public functions are in `conformance.api`."""

__version__ = "0.1.0"
