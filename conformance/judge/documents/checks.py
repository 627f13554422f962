"""Counts a rule's comparisons, and keeps the ones that did not hold."""

from collections import Counter

from conformance.cim.document import Part, brief
from conformance.cim.limits import MAX_FINDINGS
from conformance.judge.terms.outcome import Finding, Outcome


class Checks:
    def __init__(self) -> None:
        self.checked = 0
        self._kept: dict[bool, list[Finding]] = {False: [], True: []}
        self._found: Counter[bool] = Counter()

    def count(self, holds: object) -> bool:
        """Count one comparison, and say whether it held."""
        self.checked += 1
        return bool(holds)

    def report(self, part: Part, line: int, what: str, actual: object, expected: str, *, warning: bool = False) -> None:
        self._found[warning] += 1
        if self._found[warning] <= MAX_FINDINGS:
            shown = brief(str(actual)) or "empty"
            self._kept[warning].append(Finding(part.subject, what, shown, "=", expected, file=part.file, line=line))

    def one_of(self, part: Part, name: str, *allowed: str) -> None:
        """The element `name` is there, and has one of these texts."""
        if not self.count(part.text(name) in allowed):
            actual = part.text(name) if part.has(name) else "missing"
            self.report(part, part.line_of(name), name, actual, " or ".join(allowed))

    def outcome(self, nothing_to_check: str = "no document has such a thing") -> Outcome:
        """Warnings are shown only with a pass, since among failures they would read as failures."""
        if not self.checked and not self._found:
            return Outcome("not_applicable", nothing_to_check)
        passed = not self._found[False]
        found = self._found[passed]
        return Outcome(
            "pass" if passed else "fail",
            f"only the first {MAX_FINDINGS:,} of {found:,} findings are listed" if found > MAX_FINDINGS else "",
            tuple(self._kept[passed]),
            checked=self.checked,
            decided=self.checked,
        )
