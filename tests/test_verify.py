"""`dasec verify` accepts honest reports, and rejects those whose verdicts no longer follow."""

import hashlib
import json
import shutil
import subprocess
import sys

import numpy as np
import pytest

from conformance import api
from conformance.render.renderings import renderings
from tests.support import FIXTURES, record

CASE = FIXTURES / "6.3-exposure-before-volume"
FOLDER = "cases/2026-04-21"
WITHOUT_SOLVERS = (
    "import sys; sys.modules.update(highspy=None, piqp=None, gurobipy=None); from conformance.cli import main; main()"
)


@pytest.fixture(scope="module")
def honest(tmp_path_factory):
    root = tmp_path_factory.mktemp("honest")
    api.check(CASE / "session", CASE / "result", report=root / "passing")
    api.check(CASE / "session", min(CASE.glob("wrong/*")), report=root / "failing")
    assert [record(root / name)["verdict"] for name in ("passing", "failing")] == ["conforms", "does_not_conform"]
    return root


def mend(root, report):
    """As a careful forger would: all hashes, and the renderings too."""
    for hashes in (report["files"], *(case["inputs"] for case in report["cases"])):
        for name in list(hashes):
            if (root / name).exists():
                hashes[name] = hashlib.sha256((root / name).read_bytes()).hexdigest()
            else:
                del hashes[name]
    (root / "report.json").write_text(json.dumps(report))
    sha256 = hashlib.sha256((root / "report.json").read_bytes()).hexdigest()
    for name, content in renderings(api.load_report(root), sha256).items():
        (root / name).write_bytes(content)


@pytest.mark.parametrize("name", ["passing", "failing"])
def test_an_honest_report_is_accepted_without_any_solver(honest, name):
    run = subprocess.run([sys.executable, "-c", WITHOUT_SOLVERS, "verify", honest / name], capture_output=True)
    assert run.returncode == 0, run
    assert b"Taken as recorded" in run.stdout


def test_a_report_on_documents_is_accepted(dasec, tmp_path):
    documents = FIXTURES / "cim-code-empty/document.xml", FIXTURES / "cim-unit-energy/document.xml"
    assert dasec("cim", "validate", *documents, "--report", tmp_path).code == 1
    assert dasec("verify", tmp_path).code == 0


def test_a_day_that_cannot_be_read_is_reported_and_the_others_are_judged(dasec, tmp_path):
    for day in ("monday", "tuesday"):
        shutil.copytree(CASE, tmp_path / "days" / day)
    (tmp_path / "days/monday/session/prices.csv").unlink()
    run = dasec("check", "--cases", tmp_path / "days", "--report", tmp_path / "report")
    assert run.code == 2
    assert "Could not read monday" in run.out
    assert [case["verdict"] for case in record(tmp_path / "report")["cases"]] == ["inconclusive", "conforms"]
    assert dasec("verify", tmp_path / "report").code == 0


def edit(path, old, new):
    assert old in path.read_text()
    path.write_text(path.read_text().replace(old, new))


def edit_evidence(root, change):
    path = root / FOLDER / "evidence/6.3-optimal.json"
    evidence = json.loads(path.read_text())
    change(evidence)
    path.write_text(json.dumps(evidence))


def nothing(root, report, honest):
    pass


def the_verdict(root, report, honest):
    report["verdict"] = "conforms"


def every_verdict(root, report, honest):
    for judged in (report, *report["cases"]):
        judged["verdict"] = "conforms"
        for rule in judged["rules"]:
            rule["verdict"] = rule["verdict"].replace("fail", "pass")


def the_failing_rule_dropped(root, report, honest):
    for judged in (report, *report["cases"]):
        judged["verdict"] = "conforms"
        judged["rules"] = [rule for rule in judged["rules"] if rule["verdict"] != "fail"]


def an_untested_rule_passed(root, report, honest):
    next(rule for rule in report["rules"] if rule["id"] == "7.3-deadline")["verdict"] = "pass"


def the_tolerance(root, report, honest):
    report["tolerance_mw"] = 0.01


def the_result_swapped(root, report, honest):
    shutil.copy(honest / "failing" / FOLDER / "result/exchanges.csv", root / FOLDER / "result")


def huge_dual_values_for_a_wrong_result(root, report, honest):
    def change(evidence):
        evidence["dual_values"]["balance"] = np.full_like(evidence["dual_values"]["balance"], 1e300).tolist()

    the_result_swapped(root, report, honest)
    edit_evidence(root, change)


def an_input(root, report, honest):
    edit(root / FOLDER / "session/session.toml", "alpha = 0.0025", "alpha = 0.003")


def a_table_slipped_in(root, report, honest):
    (root / FOLDER / "session/limits.csv").write_text("line,mtu,forward_mw\n")


def dual_values_of_zero(root, report, honest):
    edit_evidence(
        root, lambda e: e.update(dual_values={k: np.multiply(v, 0).tolist() for k, v in e["dual_values"].items()})
    )


def dual_values_that_are_no_numbers(root, report, honest):
    edit_evidence(root, lambda e: e["dual_values"].update(exposure=[float("nan")]))


def the_evidence_removed(root, report, honest):
    (root / FOLDER / "evidence/6.3-optimal.json").unlink()


def a_step_that_breaks_the_balances(root, report, honest):
    edit_evidence(root, lambda e: e["step_mw"].update(flow=np.minimum(e["step_mw"]["flow"], 0).tolist()))


def the_cheaper_schedule(root, report, honest):
    edit_evidence(root, lambda e: e.update(cheaper_mw=np.multiply(e["cheaper_mw"], 0.5).tolist()))


def a_failure_called_unreadable(root, report, honest):
    report["verdict"] = "inconclusive"
    report["cases"][0].update(error="cut off", rules=[], verdict="inconclusive")


def a_case_outside_the_report(root, report, honest):
    report["cases"][0]["folder"] = str(honest / "passing" / FOLDER)


def an_input_listed_as_evidence(root, report, honest):
    report["files"][f"{FOLDER}/result/exchanges.csv"] = ""
    del report["cases"][0]["inputs"][f"{FOLDER}/result/exchanges.csv"]


def a_check_called_a_campaign(root, report, honest):
    report["kind"] = "campaign"


def the_findings_emptied(root, report, honest):
    (root / "findings.csv").write_text("case\n")


FORGERIES = [
    ("passing", an_input_listed_as_evidence),
    ("passing", a_check_called_a_campaign),
    ("failing", the_findings_emptied),
    ("failing", the_verdict),
    ("failing", every_verdict),
    ("failing", the_failing_rule_dropped),
    ("failing", a_step_that_breaks_the_balances),
    ("failing", the_cheaper_schedule),
    ("failing", a_failure_called_unreadable),
    ("passing", an_untested_rule_passed),
    ("passing", the_tolerance),
    ("passing", the_result_swapped),
    ("passing", huge_dual_values_for_a_wrong_result),
    ("passing", an_input),
    ("passing", a_table_slipped_in),
    ("passing", dual_values_of_zero),
    ("passing", dual_values_that_are_no_numbers),
    ("passing", the_evidence_removed),
    ("passing", a_case_outside_the_report),
]


@pytest.mark.parametrize("claims_another_build", [False, True])
@pytest.mark.parametrize(("name", "change"), [("passing", nothing), ("failing", nothing), *FORGERIES])
def test_a_change_is_rejected_although_the_hashes_were_mended(
    dasec, honest, tmp_path, name, change, claims_another_build
):
    root = shutil.copytree(honest / name, tmp_path / "report")
    report = record(root)
    change(root, report, honest)
    report["versions"]["dasec build"] += "0" * claims_another_build
    mend(root, report)
    run = dasec("verify", root)
    assert run.code == (0 if change is nothing else 1), run.out


@pytest.mark.parametrize(
    ("file", "old", "new"),
    [
        (f"{FOLDER}/session/session.toml", "format = 1", "format = 1 "),
        ("findings.csv", "6.3", "6.4"),
        ("report.html", "6.3-optimal", "7.3-deadline"),
    ],
)
def test_an_altered_file_is_named(dasec, honest, tmp_path, file, old, new):
    root = shutil.copytree(honest / "failing", tmp_path / "report")
    edit(root / file, old, new)
    run = dasec("verify", root)
    assert run.code == 1
    assert file in run.out


@pytest.mark.parametrize(
    ("content", "message"), [("{", "not the record"), ('{"format": 3}', "Upgrade"), (None, "read")]
)
def test_a_record_that_cannot_be_read_is_bad_input(dasec, tmp_path, content, message):
    if content:
        (tmp_path / "report.json").write_text(content)
    run = dasec("verify", tmp_path)
    assert run.code == 2
    assert message in run.err


def test_another_build_is_held_to_its_counts_and_gets_a_fresh_sentence(dasec, honest, tmp_path):
    root = shutil.copytree(honest / "failing", tmp_path / "report")
    report = record(root) | {"why": "All is well."}
    report["versions"]["dasec build"] += "0"
    mend(root, report)
    assert dasec("verify", root, "--render", tmp_path / "fresh").code == 0
    assert "All is well" not in (tmp_path / "fresh/report.md").read_text(encoding="utf-8")
    next(rule for rule in report["rules"] if rule["verdict"] == "fail")["cases_failed"] = 0
    mend(root, report)
    run = dasec("verify", root)
    assert (run.code, "cases_failed of 6.3-optimal" in run.out) == (1, True)
