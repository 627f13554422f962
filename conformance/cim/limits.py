"""How much XML is read. A full SDAC day, with every zero written out, is about 9 MB and 85,000 values."""

from dataclasses import dataclass, field
from typing import Literal

from conformance.errors import BadInput, Problem

Measure = Literal["bytes", "elements and attributes", "series and periods", "values"]

LIMITS: dict[Measure, int] = {
    "bytes": 200_000_000,
    "elements and attributes": 5_000_000,
    "series and periods": 200_000,
    "values": 2_000_000,
}
"""For one document, and for all the documents of one result together."""
MAX_STEPS = 200_000
"""In one period: more than five years of quarter-hours."""
MAX_FILES = 20_000
"""In one folder or archive."""
MAX_DAYS = 100
"""Of one import, whose values are all in memory together."""
MAX_FINDINGS = 1_000
"""Of one rule. More would tell the reader nothing new."""


@dataclass
class Budget:
    """What is left for documents that are in memory together. It is charged before anything is allocated."""

    left: dict[Measure, int] = field(default_factory=LIMITS.copy)

    def spend(self, amount: int, measure: Measure, file: str) -> None:
        self.left[measure] -= amount
        if self.left[measure] < 0:
            limit = LIMITS[measure]
            cause = f"too large: {limit - self.left[measure]:,} {measure} so far, and the limit is {limit:,}"
            raise BadInput(Problem(file, "", cause))
