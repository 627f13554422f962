"""The rule about every run of a calculator."""

from dataclasses import dataclass
from typing import Literal

from conformance.judge.terms.arithmetic import judged
from conformance.judge.terms.outcome import Finding, Outcome
from conformance.judge.terms.rule import rule


@dataclass(frozen=True)
class Run:
    """What happened when the calculator was run. Nobody can recompute it."""

    ending: Literal["exited", "timed out"]
    exit_code: int | None
    seconds: float
    stderr: str
    left_result: bool = False
    """Whether it left exchanges or a result.toml, although it did not exit 0."""


@dataclass(frozen=True)
class Attempt:
    run: Run
    unreadable: str | None
    """Why its result could not be read."""


@rule("run-completes", kind="run", clause="Test run")
def run_completes(attempt: Attempt) -> Outcome:
    """When dasec runs the calculator, it ends in time, exits 0 and leaves a readable result.

    No scope or waiver covers this rule.
    """
    run = attempt.run
    if run.ending == "timed out":
        return judged([Finding("calculator", "the run", "cut off by the timeout", "=", "it to end")])
    if run.exit_code != 0:
        return judged([Finding("calculator", "the exit code", str(run.exit_code), "=", "0")])
    if attempt.unreadable:
        return judged(
            [Finding("calculator", "the result", f"unreadable ({attempt.unreadable})", "=", "a readable one")]
        )
    return judged([])
