"""The `cim-…` rules, in the order in which reports list them."""

from conformance.judge.documents import content, form, result, timing
from conformance.judge.documents.batch import Batch
from conformance.judge.terms.outcome import Outcome
from conformance.judge.terms.rule import Rule

RULES: tuple[Rule[Batch], ...] = (
    form.structure,
    form.spelling,
    form.code,
    form.schema,
    form.eic,
    content.series_ids,
    content.ends,
    content.unit,
    content.quantity,
    content.unsigned,
    timing.interval,
    timing.inside_document,
    timing.overlap,
    timing.resolution,
    timing.position,
    timing.curve,
    result.profile,
    result.losses,
    result.settings,
)


def judge_documents(batch: Batch) -> dict[str, Outcome]:
    return {rule.id: rule.judge(batch) for rule in RULES}
