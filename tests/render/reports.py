"""Reports built by hand."""

import tomllib
from dataclasses import replace
from datetime import date, timedelta
from importlib.resources import files

from conformance.judge.terms.gap import Gap, Series
from conformance.judge.terms.outcome import Exchange, Finding, Improvement
from conformance.record.model import (
    CaseRecord,
    CaseRule,
    Exposure,
    Note,
    Place,
    Report,
    RuleSummary,
    Run,
    SessionFacts,
    WaiverRecord,
)

SHA256 = "0123456789abcdef" * 4
WORST_FIRST = ["fail", "inconclusive", "advisory", "pass", "not_tested", "not_applicable"]
DAY = SessionFacts("Three zones in a triangle", "2026-03-29", 60, 23, 3, 3, 0, 0.5, ("3.4", "4"))
TRIANGLE = (Exchange("AC", "A", "C", 300, 200), Exchange("AB", "A", "B", 0, 100), Exchange("BC", "B", "C", 0, 100))


def finding(subject="zone A", mtu=7, excess=12.5):
    return Finding(subject, "net export", 300 + excess, "=", 300.0, "MW", 0.3, excess, mtu, "07:00 CEST")


def improvement(exchanges=TRIANGLE):
    """With a quadratic cost of 1, all direct costs 300² and the split 200² + 2 * 100²."""
    return Improvement("zone", 90_000, 30_000, "", 7, "07:00 CEST", tuple(exchanges))


def outcome(id, verdict="pass", findings=(), **changes):
    mtus = tuple(sorted({f.mtu for f in findings if f.mtu}))
    rule = CaseRule(id, verdict, "", 69, 69, 0.3, len(findings), mtus, tuple(findings[:100]), None, None, False)
    return replace(rule, **changes)


def case(*rules, name="triangle", **changes):
    verdicts = {rule.verdict for rule in rules}
    undecided = "inconclusive" in verdicts or not rules or any(rule.withholds_verdict for rule in rules)
    verdict = "does_not_conform" if "fail" in verdicts else "inconclusive" if undecided else "conforms"
    inputs = {"cases/1/session/zones.csv": "ab" * 32}
    return replace(CaseRecord(name, "recorded", "cases/1", verdict, rules, inputs, session=DAY), **changes)


def summary(id, outcomes):
    verdict = min((rule.verdict for rule in outcomes), key=WORST_FIRST.index)
    run = [rule for rule in outcomes if not rule.verdict.startswith("not_")]
    return RuleSummary(
        id=id,
        clause=f"Article {id.partition('-')[0]}",
        kind="audit" if id.startswith("4.6") else "run" if id.startswith("run") else "methodology",
        holds_when="Exchanges match each zone's net position and, where the clearing's flows are given, its losses.",
        explanation="What leaves a zone, less what arrives in it, is its net position. " * 3,
        readings=(3,),
        verdict=verdict,
        reasons=tuple(dict.fromkeys(rule.reason for rule in outcomes if rule.reason)),
        cases_run=len(run),
        cases_decided=sum(rule.decided > 0 for rule in run),
        cases_failed=sum(rule.verdict == "fail" for rule in run),
        finding_count=sum(rule.finding_count for rule in run),
        allowance_mw=0.3 if run else None,
    )


def report(*cases, **changes):
    by_id = {}
    for rule in (rule for case in cases for rule in case.rules):
        by_id.setdefault(rule.id, []).append(rule)
    verdict = min((c.verdict for c in cases), key=["does_not_conform", "inconclusive", "conforms"].index)
    record = Report(
        format=1,
        kind="check",
        verdict=verdict,
        why="This is the reason for the verdict.",
        created_at="2026-04-02T09:30:00Z",
        versions={"dasec": "1.2.3", "highspy": "1.11.0"},
        command=None,
        calculators=("Acme SEC 4.1",),
        seed=None,
        tolerance_mw=0.5,
        scope=("3.4", "4"),
        rules=tuple(summary(id, outcomes) for id, outcomes in by_id.items()),
        cases=cases,
        waivers=(),
        readings={3: Note("Losses", "The receiver gets what was sent, less the losses.")},
        untestable=(Note("Article 4(7)", "Whether the coefficients are reviewed."),),
    )
    return replace(record, **changes)


def failed_day(**changes):
    rules = [
        outcome("3.4-direction"),
        outcome("4.4-optimal", "fail", [finding("all borders")], improvement=improvement(), evidence="cheaper.csv"),
        outcome("4.6-uniqueness", "advisory", [Finding("border AB", "quadratic cost", 0.0, ">=", 1e-9)]),
        outcome("4.10-zone-balance", "fail", [finding()]),
        outcome("4.11-ramping", "not_applicable", reason="no border has a ramp limit"),
        outcome("6.3-optimal", "not_tested", reason="the session has no hubs"),
    ]
    return report(case(*rules, exposures=(Exposure("North", "South", 1_234_567.0, 30_000.0),)), **changes)


def off_by(mw, exchanges=TRIANGLE, **of_gap):
    """A failure of optimality in MTU 7, on the line AC."""
    series = Series("AC (A to C)", (200,) * 6 + (200 + mw,) + (200,) * 16, (200,) * 23)
    gap = Gap(90_000, 60_000, "", mw, (7,), "AC", 7, series=(series,), **of_gap)
    places = (Place("AC", (7,), mw, mw),)
    return outcome("4.4-optimal", "fail", [finding("AC")], improvement=improvement(exchanges), gap=gap, places=places)


def march(absent=(), backup=(), unknown=(), off=None, days=31):
    """`off` has the distance from the optimum in MW, by the number of the day."""
    return report(
        *(
            case(
                off_by(off[n]) if n in (off or ()) else outcome("4.4-optimal"),
                name=f"day-{n}",
                session=replace(DAY, delivery_day=str(date(2026, 3, 1) + timedelta(n - 1))),
                method="backup" if n in backup else None if n in unknown else "default",
            )
            for n in range(1, days + 1)
            if n not in absent
        )
    )


def sdac():
    """Every border of the map changes, and has the widest figures that a real one could."""
    regions = tomllib.loads((files("conformance") / "maps/sdac.toml").read_text(encoding="utf-8"))["borders"]
    borders = {name: b["ends"] for kind in regions.values() for region in kind.values() for name, b in region.items()}
    return [Exchange(name, *ends, 8_500, -1_000 - n) for n, (name, ends) in enumerate(borders.items())]


def waiver(rule, *covers, reason="Known since release 4.0"):
    return WaiverRecord(rule, None, reason, "2027-01-01", covers)


def with_text(text):
    """A campaign with this text wherever the record can hold text from users' files."""
    found = Finding(text, text, text, "=", text, mtu=1, time="00:00 CET", file=text, line=3)
    cheaper = improvement([Exchange(text, text, "B", 2, 1)])
    failed = case(
        outcome("4.4-optimal", "fail", [found], improvement=cheaper, evidence=text),
        outcome("4.11-ramping", "not_tested", reason=text),
        outcome("run-completes", "fail", [found]),
        name=text,
        folder=text,
        inputs={text: "ab" * 32},
        session=replace(DAY, description=text),
        exposures=(Exposure(text, "South", 5.0, 1.0),),
        run=Run("exited", 1, 0.5, text),
        replay=text,
    )
    return report(
        failed,
        case(name=f"{text} too", error=text, session=None),
        kind="campaign",
        why=text,
        command=text,
        calculators=(text,),
        waivers=(waiver("4.4-optimal", text, reason=text),),
    )


def ring(nodes, changed=None):
    """Each node sends to the next and to the seventh next. The first `changed` lines carry 1 MW too much."""
    pairs = [(i, (i + step) % nodes) for step in (1, 7) for i in range(nodes) if step < nodes]
    changed = len(pairs) if changed is None else changed
    return [Exchange(f"L{n}", f"N{a}", f"N{b}", 100 + n, 100 + n - (n < changed)) for n, (a, b) in enumerate(pairs)]


def many_violations(rules=50, each=200, text=""):
    findings = [finding(f"zone {n}{text}", n % 23 + 1, each - n) for n in range(each)]
    cheaper = improvement(ring(400))
    return report(
        case(*(outcome(f"5.{n}-rule", "fail", findings, improvement=cheaper if n < 4 else None) for n in range(rules)))
    )


def many_cases(count, failed, text="", **changes):
    """The first `failed` cases each fail a third of 30 rules, in a run that wrote much to stderr."""
    passed = [outcome(f"5.{n}-rule") for n in range(30)]
    findings = [finding(f"zone {n}{text}") for n in range(100)]
    cases = []
    for i in range(count):
        broken = [outcome(r.id, "fail", findings, reason=f"reason {i}{text}") for r in passed] if i < failed else passed
        session = replace(DAY, delivery_day=str(date(2026, 1, 1) + timedelta(i)), description=f"Day {i}{text}")
        cases.append(
            case(
                *(broken[n] if (n + i) % 3 == 0 else passed[n] for n in range(30)),
                name=f"case-{i}{text}",
                session=session,
                run=Run("exited", 1, 0.5, f"a line of a traceback{text[:300]}\n" * 200),
                replay=f"dasec certify --cases cases/{i}" if i < failed else None,
            )
        )
    return report(*cases, **changes)
