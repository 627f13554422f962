"""`dasec check`, and how rules add up to a verdict."""

import json
import re
import subprocess
import sys
from dataclasses import replace

import jsonschema
import numpy as np
import pytest

from conformance import __version__, api
from conformance.generate import generate
from conformance.judge.optimality.evidence import Prover
from conformance.judge.rules import article4
from conformance.judge.verdict import judge, judge_case
from reference_solver.errors import SolverGaveUp
from reference_solver.provenance import Provenance
from reference_solver.result import Exchanges
from tests.support import FIXTURES, ROOT, TRIANGLE, flows, objections, read_case, record, with_flows


def test_a_finding_names_the_clause_the_node_the_time_and_the_values():
    """A has two borders, so four directed flows and its net position are rounded."""
    session, result = read_case(TRIANGLE)
    zone_mw = flows(result)["zone"]
    zone_mw[0, [border.id for border in session.borders].index("AB"), 0] += 7
    findings = judge(session, with_flows(session, result, zone=zone_mw)).outcomes["4.10-zone-balance"].findings
    finding = next(finding for finding in findings if finding.subject == "A")
    assert (finding.clause, finding.mtu, finding.time) == ("Article 4(10)", 1, "00:00 CEST")
    assert (finding.actual, finding.allowed, finding.allowance) == (307, 300, 0.500001)


@pytest.mark.parametrize(("error_mw", "verdict"), [(0.4, "pass"), (0.40001, "fail"), (np.inf, "fail")])
def test_the_allowance_is_one_tolerance_for_each_rounded_number_that_can_explain_it(error_mw, verdict):
    """B imports too much. AB, BC, BA and its net position can each explain 0.1 MW, but the idle CB cannot be lower."""
    session, result = read_case(TRIANGLE)
    sent_mw = flows(result)["zone"]  # With rows of zeros, which must buy no slack.
    sent_mw[0, 0, 0] += error_mw
    padded = replace(result, exchanges={**result.exchanges, "zone": Exchanges(sent_mw, sent_mw)})
    with np.errstate(invalid="ignore"):
        assert judge(replace(session, scope=("4.10",)), padded).outcomes["4.10-zone-balance"].verdict == verdict


def test_a_bug_in_a_rule_makes_it_inconclusive_and_the_others_still_run(monkeypatch):
    monkeypatch.setattr(article4, "capacity_use", lambda *_: 1 / 0)
    judgement = judge(*read_case(TRIANGLE))
    assert judgement.verdict == "inconclusive"
    assert "ZeroDivisionError" in judgement.outcomes["4.11-capacity"].reason
    assert judgement.outcomes["4.10-zone-balance"].verdict == "pass"


def test_a_proven_failure_outranks_a_solver_that_gave_up():
    def prover(step):
        raise SolverGaveUp("no luck")

    session, result = read_case(TRIANGLE)
    assert judge_case(session, result, {}, prover=Prover(prover, prover)).verdict == "inconclusive"
    assert (
        judge_case(session, replace(result, method=None), {}, prover=Prover(prover, prover)).verdict
        == "does_not_conform"
    )


def test_a_missing_level_fails_completeness_and_leaves_its_rules_untested():
    session, result = read_case(FIXTURES / "6.3-useful-loop")
    judgement = judge(session, replace(result, exchanges={k: v for k, v in result.exchanges.items() if k != "hub"}))
    assert list(objections(judgement)) == ["7.1d-complete"]
    assert {o.verdict for id, o in judgement.outcomes.items() if id.startswith("6.")} == {"not_tested"}


@pytest.mark.parametrize("scope", [None, ("4",), ("7",), ("3.4",)])
def test_an_empty_result_conforms_under_no_scope(scope):
    session, result = read_case(TRIANGLE)
    assert judge(replace(session, scope=scope), replace(result, exchanges={})).verdict == "does_not_conform"


def test_a_scope_counts_in_paragraphs_and_not_in_characters():
    session, result = read_case(FIXTURES / "5.3b-triangle-inside-a-zone")
    outcomes = judge(replace(session, scope=("4.1", "5.3")), result).outcomes
    assert (outcomes["4.10-zone-balance"].verdict, outcomes["5.3b-optimal"].verdict) == ("not_tested", "pass")


def test_an_alpha_too_small_to_see_a_round_trip_is_inconclusive():
    session = replace(read_case(FIXTURES / "6.3-useful-loop")[0], alpha=1e-8)
    assert judge(session, api.solve(session)).outcomes["6.3-optimal"].verdict == "inconclusive"


def test_thousands_of_findings_fit_on_one_screen(dasec, tmp_path):
    session = generate(1, "sdac")
    api.write_session(session, tmp_path / "session")
    wrong = {level: np.ones_like(network.loss) * [5, 0] for level, network in session.networks.items()}
    api.write_result(with_flows(session, api.Result({}, {}), **wrong), session, tmp_path / "result")
    run = dasec("check", tmp_path / "session", tmp_path / "result")
    assert run.code == 1
    assert re.search(r"Worst findings \(5 of \d\d,\d\d\d\)", run.out)
    assert len(run.out.splitlines()) <= 50


def test_the_record_follows_its_schema_and_is_the_same_but_for_its_time(dasec, tmp_path):
    case = FIXTURES / "6.3-exposure-before-volume"
    for name in ("one", "two"):
        assert dasec("check", case / "session", min(case.glob("wrong/*")), "--report", tmp_path / name).code == 1
    one, two = record(tmp_path / "one"), record(tmp_path / "two")
    assert one == two | {"created_at": one["created_at"]}
    jsonschema.validate(one, json.loads((ROOT / "docs/report.schema.json").read_bytes()))


@pytest.mark.parametrize("arguments", [[], [TRIANGLE / "session"], [TRIANGLE / "session", "--cases", FIXTURES]])
def test_wrong_usage_exits_2(dasec, arguments):
    assert dasec("check", *arguments).code == 2


def test_rules_and_version(dasec):
    assert re.search(r"5\.3c-thermal-split +Article 5\(3\)\(c\) +A zone border", dasec("rules").out)
    assert dasec("--version").out == f"dasec {__version__}\n"


@pytest.mark.parametrize(
    ("code", "unwanted"),
    [
        ("import conformance.cli", "{'numpy', 'pandas', 'scipy', 'lxml', 'rich', 'pydantic'}"),
        (
            "import pkgutil, reference_solver as r\n"
            "for m in pkgutil.walk_packages(r.__path__, 'reference_solver.'): __import__(m.name)",
            "{'conformance', 'pandas'}",
        ),
    ],
    ids=["the command line", "the reference"],
)
def test_what_is_not_imported(code, unwanted):
    program = f"{code}\nimport sys; print(sorted({unwanted} & set(sys.modules)))"
    assert subprocess.run([sys.executable, "-c", program], capture_output=True, text=True).stdout.strip() == "[]"


def test_the_reference_never_names_the_suite():
    """Not inside a function either."""
    sources = (ROOT / "reference_solver").rglob("*.py")
    assert not [path for path in sources if re.search(r"(from|import) conformance", path.read_text(encoding="utf-8"))]


@pytest.mark.parametrize(("scope", "method"), [(("4.1",), "default"), (("4.4", "4.10"), "backup")])
def test_a_result_does_not_escape_through_the_scope(scope, method):
    session, result = read_case(TRIANGLE)
    assert judge(replace(session, scope=scope), replace(result, method=method)).verdict == "inconclusive"


def test_every_day_is_judged_and_their_scopes_are_stated(dasec, tmp_path):
    session, result = read_case(TRIANGLE)
    for folder, scope in ((tmp_path / "x", "4.4"), (tmp_path / "x/x", "5")):
        api.write_session(replace(session, scope=(scope,)), folder / "session")
        api.write_result(result, session, folder / "result")
    run = dasec("check", "--cases", tmp_path / "x")
    assert "[2/2]" in run.err
    assert "Scope: 4.4, 5." in run.out


def test_a_closed_pipe_does_not_change_the_exit_code():
    command = [sys.executable, "-m", "conformance", "check", TRIANGLE / "session", TRIANGLE / "result"]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as run:
        run.stdout.close()
        assert run.wait() == 0


def test_without_a_time_limit_only_a_recorded_result_may_be_the_backups():
    session = read_case(TRIANGLE)[0]
    result = api.solve(session, method="backup")
    assert judge(session, result).verdict == "conforms"
    assert judge_case(session, result, {}, measured_s=1.0).failed == ["4.5-backup-trigger"]


def test_what_an_import_lacks_is_not_tested():
    session, result = read_case(TRIANGLE)
    outcomes = judge(replace(session, provenance=Provenance("ENTSO-E", unpriced=("A",))), result).outcomes
    assert {outcomes[rule].verdict for rule in ("4.3-price-difference", "4.11-capacity")} == {"not_tested"}
