"""A rule is one function, with its id, clause and explanation beside it."""

import inspect
import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Generic, Literal, TypeVar

from conformance.judge.terms.outcome import Outcome

Subject = TypeVar("Subject")
Kind = Literal["methodology", "audit", "cim", "run"]


class Undecided(Exception):
    """Ends a rule early, because there is nothing to judge."""

    def __init__(self, outcome: Outcome) -> None:
        self.outcome = outcome


def not_tested(reason: str, *, withholds_verdict: bool = False) -> Undecided:
    return Undecided(Outcome("not_tested", reason, withholds_verdict=withholds_verdict))


def not_applicable(reason: str) -> Undecided:
    return Undecided(Outcome("not_applicable", reason))


@dataclass(frozen=True)
class Rule(Generic[Subject]):
    id: str
    clause: str
    kind: Kind
    readings: tuple[int, ...]
    holds_when: str
    """The first paragraph of the function's docstring."""
    explanation: str
    """The rest of it."""
    function: Callable[[Subject], Outcome]

    def judge(self, subject: Subject) -> Outcome:
        """Run the rule. Its findings get their rule and clause here, so the function leaves those blank."""
        try:
            outcome = self.function(subject)
        except Undecided as undecided:
            return undecided.outcome
        except Exception as error:  # A bug in one rule must neither pass the result nor stop the others.
            return Outcome("inconclusive", f"the rule could not be run: {type(error).__name__}: {error}")
        worst_first = sorted(outcome.findings, key=lambda finding: -finding.excess)
        return replace(
            outcome,
            verdict="advisory" if self.kind == "audit" and outcome.verdict == "fail" else outcome.verdict,
            findings=tuple(replace(finding, rule=self.id, clause=self.clause) for finding in worst_first),
        )


def rule(
    id: str, *, kind: Kind = "methodology", readings: tuple[int, ...] = (), clause: str | None = None
) -> Callable[[Callable[[Subject], Outcome]], Rule[Subject]]:
    """Make a rule of a function. An id such as `5.3b-optimal` names its own clause, Article 5(3)(b)."""

    def decorate(function: Callable[[Subject], Outcome]) -> Rule[Subject]:
        holds_when, _, explanation = (inspect.getdoc(function) or "").partition("\n\n")
        texts = (" ".join(text.split()) for text in (holds_when, explanation))
        return Rule(id, clause or _clause(id), kind, readings, next(texts), next(texts), function)

    return decorate


def paragraphs(text: str) -> list[str]:
    """`5.3b-optimal` and `5.3b` both give 5, 3 and b."""
    return re.findall(r"\d+|[a-z]", text.partition("-")[0])


def _clause(id: str) -> str:
    article, *rest = paragraphs(id)
    return f"Article {article}" + "".join(f"({part})" for part in rest)
