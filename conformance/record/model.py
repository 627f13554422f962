"""The contents of report.json. Its JSON Schema is generated from these classes."""

from dataclasses import dataclass, field
from typing import Any, ClassVar, Literal

from conformance.judge.drift import Drift
from conformance.judge.rules.protocol import Run
from conformance.judge.terms.gap import Gap
from conformance.judge.terms.outcome import Finding, Improvement, RuleVerdict, Verdict
from conformance.judge.terms.rule import Kind
from conformance.record.coverage import Coverage, Decisive
from reference_solver.provenance import Provenance

FINDINGS_KEPT = 100
"""For each rule and case. findings.csv has them all."""
PLACES_KEPT = 2000
"""More than a day of SDAC has lines."""

ReportKind = Literal["check", "campaign", "documents"]
Origin = Literal[
    "recorded", "smoke", "fixture", "generated", "coverage", "full-size", "robustness", "shrunk", "document"
]


@dataclass(frozen=True)
class Exposure:
    """NFE of `ccp` towards `other_ccp` over the day, by Article 6(2)."""

    ccp: str
    other_ccp: str
    exposure_eur: float
    allowance_eur: float
    """How much of it rounding could explain, or hide."""


@dataclass(frozen=True)
class SessionFacts:
    description: str
    delivery_day: str
    mtu_minutes: int
    mtus: int
    zones: int
    areas: int
    hubs: int
    tolerance_mw: float
    scope: tuple[str, ...] | None
    provenance: Provenance | None = None
    """Of a session that was imported from published data."""


@dataclass(frozen=True)
class Place:
    """All the findings of one rule on one line or node."""

    subject: str
    mtus: tuple[int, ...]
    worst_mw: float | None
    mwh: float | None
    """How far off it is at worst, and over the day. None where the findings are not in MW."""


@dataclass(frozen=True)
class CaseRule:
    """One rule in one case."""

    id: str
    verdict: RuleVerdict
    reason: str
    checked: int
    decided: int
    allowance_mw: float | None
    finding_count: int
    failed_mtus: tuple[int, ...]
    findings: tuple[Finding, ...]
    """The worst of them. With the verdict `pass`, they are warnings."""
    improvement: Improvement | None
    evidence: str | None
    """The file with the cheaper schedule or the dual values, from the report's folder."""
    withholds_verdict: bool
    gap: Gap | None = None
    """Of an optimality rule that failed, or that is inconclusive since the method is not known."""
    places: tuple[Place, ...] = ()
    """The worst first."""
    departure: bool = False
    """A failure that the declared departure explains. Only the exit code passes over it."""

    @property
    def in_doubt(self) -> bool:
        return self.verdict == "inconclusive" or self.withholds_verdict


@dataclass(frozen=True)
class CaseRecord:
    __pydantic_config__: ClassVar[Any] = {"ser_json_inf_nan": "strings"}

    name: str
    origin: Origin
    folder: str
    """Where the copies of its inputs are, from the report's folder."""
    verdict: Verdict
    rules: tuple[CaseRule, ...]
    """Empty if the case could not be read."""
    inputs: dict[str, str]
    """The SHA-256 of each copy, by its path from the report's folder."""
    error: str | None = None
    """Why the case could not be read."""
    session: SessionFacts | None = None
    method: str | None = None
    calculator: str | None = None
    version: str | None = None
    exposures: tuple[Exposure, ...] = ()
    run: Run | None = None
    replay: str | None = None
    """For a failed case of a campaign, a command that runs it again."""
    causes: tuple[str, ...] = ()
    """Sentences on what seems to lie behind its failures. They come before the symptoms."""
    unread: tuple[str, ...] = ()
    """Each file, sheet, column or key that it has and that was not read."""
    drifts: tuple[Drift, ...] = ()
    decisive: Decisive | None = None
    """Where each kind of constraint is decisive. It is measured only when dasec runs the calculator."""

    @property
    def failures(self) -> list[CaseRule]:
        return [rule for rule in self.rules if rule.verdict == "fail"]


@dataclass(frozen=True)
class RuleSummary:
    """One rule over all cases."""

    id: str
    clause: str
    kind: Kind
    holds_when: str
    explanation: str
    readings: tuple[int, ...]
    verdict: RuleVerdict
    reasons: tuple[str, ...]
    """Why it was not tested or is inconclusive, or what a pass leaves open."""
    cases_run: int
    cases_decided: int
    """In how many of those it had something to decide."""
    cases_failed: int
    finding_count: int
    allowance_mw: float | None


@dataclass(frozen=True)
class WaiverRecord:
    rule: str
    case: str | None
    reason: str
    expires: str | None
    covers: tuple[str, ...]
    """The cases whose failure it covers. They stay failures."""
    pattern: bool = False
    """Whether `case` is a pattern, and not one case's name."""


@dataclass(frozen=True)
class ChosenReading:
    name: str
    means: str
    departs: bool
    """From the text. If not, the text allows it."""


@dataclass(frozen=True)
class Diagnosis:
    """Under which other readings every failure of a rule goes, and nothing that passed fails."""

    rule: str
    failures: int
    """In how many cases it failed."""
    readings: tuple[str, ...]
    """Their names. None fits, if there are none."""

    def __str__(self) -> str:
        if not self.readings:
            return f"{self.rule}: no other reading explains {'the failure' if self.failures == 1 else 'the failures'}."
        failures = "the failure is" if self.failures == 1 else f"all {self.failures} failures are"
        return f"{self.rule}: {failures} the optimum under {' and under '.join(self.readings)}."


@dataclass(frozen=True)
class Note:
    title: str
    text: str


@dataclass(frozen=True)
class Report:
    """The record of one run of dasec. It is a technical report, not a legal approval."""

    __pydantic_config__: ClassVar[Any] = {"ser_json_inf_nan": "strings"}

    format: Literal[1, 2]
    """It also names the edition of the rules, by which `verify` goes."""
    kind: ReportKind
    verdict: Verdict
    why: str
    """The verdict's reason, in one plain sentence."""
    created_at: str
    versions: dict[str, str]
    """Of dasec and its solvers."""
    command: str | None
    """How a campaign ran the calculator."""
    calculators: tuple[str, ...]
    """Name and version, as the results state them."""
    seed: int | None
    tolerance_mw: float | None
    """The largest of any case."""
    scope: tuple[str, ...] | None
    """None if nothing was left out. A case can have a narrower scope of its own."""
    rules: tuple[RuleSummary, ...]
    """Every rule, in the methodology's order."""
    cases: tuple[CaseRecord, ...]
    waivers: tuple[WaiverRecord, ...]
    readings: dict[int, Note]
    """The readings of unclear clauses that the verdict rests on."""
    untestable: tuple[Note, ...]
    """What no session can show."""
    files: dict[str, str] = field(default_factory=dict)
    """The SHA-256 of what else it stores: the evidence, findings.csv, and any waivers or schemas."""
    chosen_readings: tuple[ChosenReading, ...] = ()
    diagnoses: tuple[Diagnosis, ...] = ()
    unread: tuple[str, ...] = ()
    """What was given and not read, outside any case: a folder, a link, a file."""
    issuer: str | None = None
    subject: str | None = None
    """Who ran it, and on which release, as they stated."""
    command_files: dict[str, str] = field(default_factory=dict)
    """The SHA-256 of each file that a campaign's command names."""
    robustness: bool = False
    """Whether the campaign had the cases of --robustness."""
    coverage: tuple[Coverage, ...] = ()
    cut_down: str | None = None
    """Why a campaign did not run all its cases. It is then no certificate."""

    @property
    def stale_waivers(self) -> list[WaiverRecord]:
        """Only a whole campaign can show one."""
        return [] if self.cut_down else [waiver for waiver in self.waivers if not waiver.covers]
