"""Every rule, in the methodology's order."""

from typing import Any

from conformance.editions import since
from conformance.judge.documents import register as cim
from conformance.judge.rules import article3, article4, article5, article6, article7, audits, robustness
from conformance.judge.rules.case import Case
from conformance.judge.rules.protocol import run_completes
from conformance.judge.terms.rule import Rule, paragraphs

CASE_RULES: tuple[Rule[Case], ...] = tuple(
    sorted(
        (rule for module in (article3, article4, article5, article6, article7, audits) for rule in module.RULES),
        key=lambda rule: [part.zfill(2) for part in paragraphs(rule.id)],
    )
)
RULES: tuple[Rule[Any], ...] = (*CASE_RULES, *cim.RULES, run_completes, *robustness.RULES)


def rules_in_force() -> tuple[Rule[Any], ...]:
    return tuple(rule for rule in RULES if since(2) or rule not in robustness.RULES)
