"""What whoever runs dasec chooses and states, in every command that judges."""

from dataclasses import dataclass

from conformance.errors import BadInput, Problem
from conformance.files.problems import quoted
from conformance.files.spelling import suggestion
from reference_solver.other_readings import READINGS, Reading, reading_named


@dataclass(frozen=True)
class Terms:
    readings: tuple[str, ...] = ()
    issuer: str | None = None
    subject: str | None = None

    def __post_init__(self) -> None:
        for name in self.readings:
            if name not in READINGS:
                cause = f"there is none called {quoted(name)}{suggestion(name, list(READINGS)) or '.'}"
                raise BadInput(Problem("the reading", "", f"{cause} `dasec readings` lists them"))

    @property
    def reading(self) -> Reading:
        return reading_named(self.readings)


USUAL = Terms()
