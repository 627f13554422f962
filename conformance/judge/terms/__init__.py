"""What all rules are written in: outcomes, scopes, and sums that carry their allowance for rounding."""
