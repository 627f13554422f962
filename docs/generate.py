"""Writes the pages that come from the code: python docs/generate.py"""

import json
from itertools import groupby
from pathlib import Path

from conformance.judge.register import RULES
from conformance.record.store import json_schema

KINDS = {
    "methodology": ("The methodology", ""),
    "audit": (
        "Audits of the cost coefficients",
        "The TSOs set the coefficients, not the calculator. So a finding here is `advisory`, and changes no verdict.",
    ),
    "cim": ("CIM XML documents", "[CIM XML documents](cim.md) describes the profile and the commands."),
    "run": ("Running a calculator", ""),
}


def rules_page():
    parts = [
        "# Rules",
        "<!-- Written by docs/generate.py from the rules' docstrings. Edit those. -->",
        "`dasec rules` prints the short form. [How a result is judged](judging.md) explains the allowances for "
        "rounding,\nthe test of optimality and the overall verdict.",
    ]
    for kind, rules in groupby(sorted(RULES, key=lambda rule: list(KINDS).index(rule.kind)), lambda rule: rule.kind):
        title, introduction = KINDS[kind]
        parts += [f"## {title}", introduction]
        for rule in rules:
            readings = f" [Readings](readings.md): {', '.join(map(str, rule.readings))}." if rule.readings else ""
            parts += [f"### `{rule.id}`", f"{rule.clause}.{readings}", f"{rule.holds_when} {rule.explanation}".strip()]
    return "\n\n".join(filter(None, parts)) + "\n"


if __name__ == "__main__":
    Path(__file__).with_name("rules.md").write_bytes(rules_page().encode())
    Path(__file__).with_name("report.schema.json").write_bytes(json.dumps(json_schema(), indent=1).encode() + b"\n")
