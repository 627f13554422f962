"""A fault is one function, with the step that it is seeded in and the rule that ought to catch it."""

import inspect
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from conformance.faults.calculation import Calculation
from conformance.files.session import read_session
from conformance.files.write import write_result
from reference_solver.errors import SolverGaveUp, Unsolvable
from reference_solver.result import Result
from reference_solver.session import Session

Step = Literal["zones", "areas", "hubs", "publishing", "running", "adapter"]
Calculate = Callable[[Calculation], Result]
Write = Callable[[Result, Session, Path], None]
Adapter = Callable[[Path, Path], None]

DRIFT = "drift"
"""In the place of a rule: the result conforms, and the report names a drift that runs one way."""


@dataclass
class Fault:
    """A calculator: call it with a session folder and a result folder."""

    name: str
    description: str
    step: Step
    rule: str
    """The one that ought to catch it, going by what the fault does. Others may as well."""
    calculate: Calculate
    write: Write = write_result
    keeps_balances: bool = True
    """Whether its exchanges still match the net positions at every level."""
    recorded_only: bool = False
    """Whether only a recorded result can show it."""
    adapter: Adapter | None = None
    """Of a fault that only --robustness shows: it goes from folder to folder by itself."""

    def __post_init__(self) -> None:
        """Named as a function is, so that a campaign prints a replay command for it."""
        self.__module__, self.__qualname__ = "conformance.faults", self.name

    def __reduce__(self) -> str:
        return self.name

    def __call__(self, session: Path, result: Path) -> None:
        if self.adapter:
            self.adapter(session, result)
        else:
            right = Calculation(read_session(session))
            self.write(self.answer(right), right.given, result)

    def answer(self, right: Calculation) -> Result:
        """The right one where the faulty model has none, so that it is not caught merely by crashing."""
        try:
            return self.calculate(right)
        except (SolverGaveUp, Unsolvable):
            return right.result


def seeded(
    step: Step, rule: str, *, keeps_balances: bool = True, recorded_only: bool = False
) -> Callable[[Calculate], Fault]:
    """Make a fault of a function from the right calculation to a wrong result. Its docstring is published."""

    def decorate(function: Calculate) -> Fault:
        description = inspect.getdoc(function) or ""
        return Fault(function.__name__, description, step, rule, function, write_result, keeps_balances, recorded_only)

    return decorate


def seeded_in_the_run(write: Write) -> Fault:
    """Make a fault of a function that is given the right result, and fails to leave it in the folder."""
    return Fault(write.__name__, inspect.getdoc(write) or "", "running", "run-completes", lambda r: r.result, write)


def seeded_in_the_adapter(rule: str) -> Callable[[Adapter], Fault]:
    """Make a fault of a calculator that is right on every session of the default campaign."""

    def decorate(adapter: Adapter) -> Fault:
        description = inspect.getdoc(adapter) or ""
        return Fault(adapter.__name__, description, "adapter", rule, lambda right: right.result, adapter=adapter)

    return decorate
