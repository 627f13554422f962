"""One case of a campaign: the calculator gets its own copy of the session, and what it leaves is judged."""

import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from pathlib import Path
from tempfile import TemporaryDirectory

from conformance import campaign
from conformance.campaign.calculator import Calculator
from conformance.campaign.decisive import decisive_constraints
from conformance.campaign.plan import Trial
from conformance.campaign.robustness import give_form
from conformance.errors import BadInput, Problem
from conformance.files.session import read_session
from conformance.files.write import write_session
from conformance.judge.folders import Examination, examine_run
from conformance.judge.optimality.evidence import Prover
from conformance.judge.optimality.solver import SOLVER
from conformance.judge.rules.robustness import demand_of
from conformance.record.cases import case_record, unread_record
from conformance.record.copies import keep_case
from conformance.record.coverage import Decisive
from conformance.record.model import CaseRecord
from conformance.record.terms import USUAL, Terms
from reference_solver import solve
from reference_solver.errors import SolverGaveUp, Unsolvable
from reference_solver.session import Session

LONGEST_TIMEOUT_S = 1e6
RESULT_FILES = ("result.*", "exchanges.*", "*.xml")


@dataclass(frozen=True)
class Bench:
    calculator: Calculator
    timeout_s: float = campaign.TIMEOUT_S
    scratch: Path | None = None
    """Where its temporary folders go, so that those of a worker that was ended are removed too."""
    terms: Terms = USUAL

    def __post_init__(self) -> None:
        if not 0 < self.timeout_s <= LONGEST_TIMEOUT_S:
            cause = f"is {self.timeout_s:g} s, but must be above 0 and at most {LONGEST_TIMEOUT_S:.0f}"
            raise BadInput(Problem("the timeout", "", cause))

    def record(self, trial: Trial, root: Path | None = None) -> CaseRecord:
        """Given a report's folder, the case is kept there."""
        try:
            session = trial.session()
        except BadInput as error:
            return unread_record(trial.slot, str(error))
        with self.examining(session) as (examined, folders):
            record = case_record(trial.slot, examined, _decisive(examined))
            may_refuse = trial.slot.origin == "recorded" and demand_of(session) is None
            if may_refuse and examined.result is None and (why := unsolvable(session)):
                return unread_record(trial.slot, f"the calculator gave no result, and nor does the reference: {why}")
            return keep_case(root, record, examined, folders) if root else record

    @contextmanager
    def examining(self, session: Session, prover: Prover = SOLVER) -> Iterator[tuple[Examination, dict[str, Path]]]:
        """With the folders of the session, as it was before the run, and of the result."""
        with TemporaryDirectory(prefix="dasec-", dir=self.scratch, ignore_cleanup_errors=True) as name:
            ours, theirs, result = Path(name, "session"), Path(name, "run", "session"), Path(name, "run", "result")
            # An adapter may refuse a provenance as a new key, and is judged on nothing that it was not told.
            write_session(replace(session, provenance=None), ours)
            give_form(session, ours)
            shutil.copytree(ours, theirs)
            result.mkdir()
            as_written = replace(read_session(ours), reading=self.terms.reading)
            run = self.calculator.run(theirs, result, self.timeout_s)
            if run.exit_code != 0:
                run = replace(run, left_result=any(any(result.glob(pattern)) for pattern in RESULT_FILES))
            yield examine_run(as_written, result, run, prover), {"session": ours, "result": result}


def _decisive(examined: Examination) -> Decisive:
    """Nothing was tested without a result, nor in a case whose failures count against another rule."""
    session, result = examined.session, examined.result
    if not session or not result or demand_of(session):
        return {}
    return decisive_constraints(session, "backup" if result.method == "backup" and session.backup_exists else "default")


def unsolvable(session: Session) -> str | None:
    """To refuse a session without a solution is no fault."""
    try:
        with suppress(SolverGaveUp):
            solve(session)
    except Unsolvable as error:
        return str(error)
    return None
