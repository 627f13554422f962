"""The rules of `certify --robustness`. The methodology asks none of this, so no clause fails for it.

A session names its rule in its description, since an adapter may refuse a new key. So a stored case is judged alike
wherever it is run or verified again.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from conformance.judge.rules.protocol import Run
from conformance.judge.terms.arithmetic import judged
from conformance.judge.terms.outcome import Finding, Outcome
from conformance.judge.terms.rule import Rule, rule
from reference_solver.session import Session

CLAUSE = "Robustness"
REFUSAL = 2
NOT_ASKED = Outcome("not_applicable", "only certify --robustness asks this, in cases of its own")


@dataclass(frozen=True)
class Response:
    run: Run
    answered: bool
    failures: Mapping[str, Outcome]
    """Of the other rules, by their ids."""


def _as_usual(response: Response) -> Outcome:
    """One finding for each other rule that the result fails: its worst."""
    worst = [(id, outcome.findings[0]) for id, outcome in response.failures.items()]
    return judged([replace(finding, quantity=f"{finding.quantity} (as in {id})") for id, finding in worst])


@rule("run-any-order", kind="run", clause=CLAUSE)
def any_order(response: Response) -> Outcome:
    """The result is right whatever the order of the rows and columns of the session's tables."""
    return _as_usual(response)


@rule("run-losses-in-both-tables", kind="run", clause=CLAUSE)
def losses_in_both_tables(response: Response) -> Outcome:
    """The result is right where limits.csv overrides a loss or a tariff of borders.csv, in some MTUs or in all."""
    return _as_usual(response)


@rule("run-awkward-ids", kind="run", clause=CLAUSE)
def awkward_ids(response: Response) -> Outcome:
    """The result is right whatever the ids look like.

    They have spaces, commas and accents, read as numbers or as missing values, are long, start with one another, or
    differ only in letter case. Hubs are not named after their areas.
    """
    return _as_usual(response)


@rule("run-rounded-session", kind="run", clause=CLAUSE)
def rounded_session(response: Response) -> Outcome:
    """The result is right where the session's net positions and flows are rounded, and do not add up exactly."""
    return _as_usual(response)


@rule("run-missing-flows", kind="run", clause=CLAUSE)
def missing_flows(response: Response) -> Outcome:
    """The result is right where the session lacks some of the clearing's flows, which the default method can spare."""
    return _as_usual(response)


@rule("run-refuses", kind="run", clause=CLAUSE)
def refuses(response: Response) -> Outcome:
    """A session with an alpha out of range, or without a solution, is refused: exit code 2, and no result.

    A Python function may also raise BadInput or Unsolvable. An answer fails, and so does a crash.
    """
    run = response.run
    if run.ending == "timed out":
        did = "to run until the timeout"
    elif response.answered or run.left_result:
        did = f"a result and exit code {run.exit_code}"
    elif run.exit_code != REFUSAL:
        did = f"exit code {run.exit_code}"
    else:
        return judged([])
    quantity = "the response to a session that must be refused"
    return judged([Finding("calculator", quantity, did, "=", f"exit code {REFUSAL} and no result")])


RULES = (any_order, losses_in_both_tables, awkward_ids, rounded_session, missing_flows, refuses)


def asking(rule_id: str, session: Session) -> Session:
    return replace(session, description=f"[{rule_id}] {session.description}")


def demand_of(session: Session) -> Rule[Response] | None:
    return next((rule for rule in RULES if f"[{rule.id}]" in session.description), None)


def as_demanded(session: Session, run: Run, answered: bool, outcomes: Mapping[str, Outcome]) -> dict[str, Outcome]:
    """The outcomes of a run, with every failure put down to the session's own rule, if it has one."""
    outcomes = {**outcomes, **{own.id: NOT_ASKED for own in RULES}}
    if (demand := demand_of(session)) is None:
        return outcomes
    failures = {id: outcome for id, outcome in outcomes.items() if outcome.verdict == "fail" and not outcome.departure}
    for id, outcome in outcomes.items():
        if id in failures or (outcome.verdict != "not_applicable" and (demand is refuses or not answered)):
            outcomes[id] = Outcome("not_applicable", f"this case is judged by {demand.id}", checked=outcome.checked)
    return outcomes | {demand.id: demand.judge(Response(run, answered, failures))}
