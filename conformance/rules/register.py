"""Every rule, in the methodology's order."""

from typing import Any

from conformance.cim import rules as cim
from conformance.rules import article3, article4, article5, article6, article7, audits
from conformance.rules.case import Case
from conformance.rules.rule import Rule, paragraphs
from conformance.rules.run import run_completes

CASE_RULES: tuple[Rule[Case], ...] = tuple(
    sorted(
        (rule for module in (article3, article4, article5, article6, article7, audits) for rule in module.RULES),
        key=lambda rule: [part.zfill(2) for part in paragraphs(rule.id)],
    )
)
RULES: tuple[Rule[Any], ...] = (*CASE_RULES, *cim.RULES, run_completes)
