"""The readings that whoever runs dasec can choose in place of ours."""

from collections.abc import Iterable
from dataclasses import dataclass, fields


@dataclass(frozen=True)
class Reading:
    """How it differs from ours. The reference and the judge both obey it."""

    exposure_per_mtu: bool = False
    no_regional_position: bool = False
    pairs_once: bool = False
    exposure_without_losses: bool = False
    unweighted_maximum: bool = False

    def __or__(self, other: "Reading") -> "Reading":
        return Reading(*(getattr(self, f.name) or getattr(other, f.name) for f in fields(self)))

    @property
    def within_the_text(self) -> "Reading":
        """Without what departs from the methodology."""
        return Reading(self.exposure_per_mtu, self.no_regional_position)

    @property
    def departs(self) -> bool:
        return self != self.within_the_text


READINGS: dict[str, tuple[Reading, str]] = {
    "exposure-per-mtu": (Reading(exposure_per_mtu=True), "Article 6 is solved for each MTU alone"),
    "no-regional-position": (
        Reading(no_regional_position=True),
        "A zone's net export within a flow-based region may change (without our reading 5)",
    ),
    "pairs-once": (Reading(pairs_once=True), "Each pair of CCPs counts once"),
    "exposure-without-losses": (Reading(exposure_without_losses=True), "The exposure leaves out 1 - loss"),
    "unweighted-maximum": (Reading(unweighted_maximum=True), "The maximum volumes have weight 1, not alpha"),
    "euphemia-2024": (
        Reading(pairs_once=True, exposure_without_losses=True, unweighted_maximum=True),
        "The last three together (EUPHEMIA Public Description of August 2024, pp. 76-77)",
    ),
}
"""By name, with what each means."""


def reading_named(names: Iterable[str]) -> Reading:
    """All of them at once."""
    reading = Reading()
    for name in names:
        reading |= READINGS[name][0]
    return reading
