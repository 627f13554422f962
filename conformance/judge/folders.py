"""Reads a case from its folders, and judges it."""

import os
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path

from conformance.editions import since
from conformance.errors import BadInput
from conformance.files.agreement import results_differ_in, sessions_differ_in
from conformance.files.archives import entries, is_folder
from conformance.files.cases import Parts, other_forms
from conformance.files.folder import innermost
from conformance.files.intake import Given, note_read, noting
from conformance.files.problems import refusal
from conformance.files.result import has_tables, read_result
from conformance.files.session import read_session
from conformance.judge.documents.batch import Batch
from conformance.judge.documents.register import judge_documents
from conformance.judge.optimality.evidence import Prover
from conformance.judge.optimality.solver import SOLVER
from conformance.judge.rules.protocol import Attempt, Run, run_completes
from conformance.judge.rules.robustness import as_demanded, demand_of
from conformance.judge.terms.outcome import Outcome, Verdict
from conformance.judge.verdict import NO_AUDITS, Judgement, conclude, judge_case
from reference_solver.other_readings import Reading
from reference_solver.result import Result
from reference_solver.session import Session


@dataclass(frozen=True, eq=False)
class Examination:
    judgement: Judgement
    session: Session | None = None
    result: Result | None = None
    run: Run | None = None
    given: Given = field(default_factory=Given)


def examine(
    session_folder: Path, result_folder: Path, reading: Reading, prover: Prover = SOLVER, given: Given | None = None
) -> Examination:
    """A recorded result. One that cannot be read is bad input, and `given` then tells how far the reading got."""
    given = given or Given()
    with given.reading("session", session_folder):
        session = replace(read_session(session_folder), reading=reading)
    with given.reading("result", result_folder):
        result, known = read_answer(result_folder, session)
    return Examination(judge_case(session, result, known, prover=prover), session, result, given=given)


def examine_run(session: Session, result_folder: Path, run: Run, prover: Prover = SOLVER) -> Examination:
    """What a calculator left behind. A result that cannot be read is its failure."""
    answer, unreadable, given = None, None, Given()
    if run.exit_code == 0:
        try:
            with given.reading("result", result_folder):
                answer = read_answer(result_folder, session)
        except BadInput as error:
            unreadable = told_from(result_folder.parent, error)
    completes = {run_completes.id: run_completes.judge(Attempt(run, unreadable))}
    if answer is None:
        judgement = conclude(completes | NO_AUDITS, Outcome("not_tested", "the run left no result"))
        return Examination(judged_as_demanded(judgement, session, run, False), session, run=run, given=given)
    result, known = answer
    judgement = judge_case(session, result, known | completes, run.seconds, prover)
    return Examination(judged_as_demanded(judgement, session, run, True), session, result, run, given)


def judged_as_demanded(judgement: Judgement, session: Session, run: Run, answered: bool) -> Judgement:
    """A case of --robustness stands or falls by its own rule."""
    if not since(2):
        return judgement
    outcomes = as_demanded(session, run, answered, judgement.outcomes)
    if demand_of(session) is None:
        return replace(judgement, outcomes=outcomes)
    failed = any(outcome.verdict == "fail" for outcome in outcomes.values())
    doubt = any(outcome.in_doubt for outcome in outcomes.values())
    verdict: Verdict = "does_not_conform" if failed else "inconclusive" if doubt else "conforms"
    return replace(judgement, verdict=verdict, outcomes=outcomes)


def examine_document(path: Path, xsd: Path | None) -> Examination:
    from conformance.judge.documents.validate import validate_document

    return Examination(conclude(validate_document(path, xsd), Outcome("not_tested", "only documents were judged")))


def read_answer(folder: Path, session: Session) -> tuple[Result, dict[str, Outcome]]:
    """Tables, or else CIM documents, which come with the outcomes of their own rules."""
    folder = innermost(folder, "result")
    if not is_folder(folder) or not any(
        path.name.strip().lower().endswith((".xml", ".xml.gz")) for path in entries(folder)
    ):
        return read_result(folder, session), {}
    from conformance.cim.answer import read_documents

    if not has_tables(folder):
        result, documents = read_documents(folder, session)
        return result, judge_documents(Batch(documents))
    result, other = read_result(folder, session), None
    with suppress(BadInput), noting() as second:  # XML of another kind is named as not read.
        other = read_documents(folder, session)[0] if since(2) else None
    if other and (place := results_differ_in(result, other, session)):
        for path in second.read:
            note_read(path)
        raise refusal(folder, f"its tables and its CIM documents disagree on {place}. Keep only one of them")
    return result, {}


def refuse_other_forms(examined: Examination, parts: Parts) -> None:
    """Where a case has session.zip beside session, say, the two must agree."""
    session, result = examined.session, examined.result
    assert session
    assert result
    for part, path in parts.items():
        for other in other_forms(path):
            place = None
            with suppress(BadInput), noting():  # It is named as not read in any case.
                if part == "session":
                    place = sessions_differ_in(session, replace(read_session(other), reading=session.reading))
                else:
                    place = results_differ_in(result, read_answer(other, session)[0], session)
            if place:
                raise refusal(path, f"disagrees with {other.name} on {place}. Keep only one of them")


def told_from(folder: Path, error: BadInput) -> str:
    """With paths from that folder, so that a report does not depend on where its inputs lay."""
    prefix = f"{folder}{os.sep}"
    return "\n".join(str(problem).removeprefix(prefix) for problem in error.problems)
