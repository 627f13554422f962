"""From published market data to sessions and results."""
