"""`dasec cim write`, `dasec check` on documents, and what `dasec cim validate` writes and returns."""

import json
import re
import shutil
from pathlib import Path

import pytest

from tests.cim.documents import BE, FIXTURES, NL, RECORDED, exchange, fixture, publication, publish, save

LOSSY = FIXTURES / "7.1e-losses-at-the-receiving-end"
"""Over AB, 500 MW go from A to B, then back, then from A to B again. 480, 450 and 400 MW arrive."""


def edit(path, old, new):
    text = path.read_text(encoding="utf-8")
    assert old in text
    path.write_text(text.replace(old, new), encoding="utf-8")


def failed(report):
    rules = json.loads((report / "report.json").read_text(encoding="utf-8"))["rules"]
    return [rule["id"] for rule in rules if rule["verdict"] == "fail"]


@pytest.fixture
def case(tmp_path):
    return shutil.copytree(LOSSY, tmp_path / "case")


@pytest.fixture
def write(dasec, case):
    return lambda: dasec("cim", "write", case / "session", case / "result", "--out", case / "documents")


@pytest.fixture
def check(dasec, case):
    return lambda *options: dasec("check", case / "session", case / "documents", *options)


def test_both_ends_of_a_lossy_link_and_both_signs_of_a_net_position_are_written(dasec, case, write):
    assert write().code == 0
    assert sorted(path.name for path in (case / "documents").glob("[!.]*")) == ["areas.xml", "zones.xml"]
    rows = dasec("cim", "table", case / "documents/zones.xml").rows
    second_mtu = [row for row in rows if row["start"] == "2026-04-20T22:15Z"]
    assert sorted((row["business_type"], row["out_domain"], row["in_domain"], row["value"]) for row in second_mtu) == [
        ("B09", "", "A", "450"),
        ("B09", "B", "", "500"),
        ("B67", "B", "A", "450"),
        ("B68", "B", "A", "500"),
    ]


@pytest.mark.parametrize(
    ("setting", "created", "reason"),
    [
        ("notified_at = 2026-04-20T13:00:59.001+02:00", "2026-04-20T11:01:00Z", "method=default"),
        ("alpha = 5e-5", "2026-04-20T22:00:00Z", "method=default; alpha=0.00005; notified=unknown"),
    ],
)
def test_the_settings_and_the_time_of_notification_are_written(case, write, setting, created, reason):
    edit(case / "result/result.toml", "format = 1", f"format = 1\n{setting}")
    write()
    text = (case / "documents/zones.xml").read_text(encoding="utf-8")
    assert re.findall("<createdDateTime>(.*)<", text) == [created]
    assert set(re.findall("<text>(.*)<", text)) == {reason}


@pytest.mark.parametrize(
    ("eics", "message"),
    [
        ((BE, BE), "zones A and B: documents cannot tell these apart"),
        ((BE, "10YNL----------X"), "10YNL----------X.* EIC"),
    ],
)
def test_zones_that_documents_cannot_name_are_refused(case, write, eics, message):
    (case / "session/zones.csv").write_text("zone,eic\nA,{}\nB,{}\n".format(*eics))
    run = write()
    assert run.code == 2
    assert re.search(message, run.err), run.err
    assert not (case / "documents").exists()


def test_writing_spares_a_file_that_dasec_did_not_write(case, write):
    save(case / "documents", zones="mine")
    assert write().code == 2
    assert (case / "documents/zones.xml").read_text() == "mine"


@pytest.mark.parametrize(
    ("old", "new", "code", "said"),
    [
        ("<curveType>A01", "<curveType>A03", 0, "CONFORMS"),
        ("<quantity>480<", "<quantity>490<", 1, "7.1e-losses +FAIL"),
        (">MAW<", ">MWH<", 1, "cim-unit +FAIL"),
        (">AB<", ">BA<", 1, "7.1d-complete +FAIL"),
        ("PT15M", "PT5M", 2, "its resolution is PT5M, but the session's is PT15M"),
        ("</Schedule_MarketDocument>", "", 2, "zones.xml, line \\d+: malformed XML"),
    ],
)
def test_check_judges_the_documents_and_the_result_in_them(case, write, check, old, new, code, said):
    write()
    edit(case / "documents/zones.xml", old, new)
    run = check()
    assert run.code == code
    assert re.search(said, run.out + run.err), run


def test_the_report_of_check_keeps_the_documents(case, write, check):
    write()
    edit(case / "documents/zones.xml", ">MAW<", ">MWH<")
    assert check("--report", case / "report").code == 1
    assert failed(case / "report") == ["cim-unit"]
    [copy] = (case / "report").rglob("zones.xml")
    assert copy.read_bytes() == (case / "documents/zones.xml").read_bytes()


@pytest.mark.parametrize(
    ("documents", "message"),
    [
        (["acknowledgement"], "Its reason: 999 There is no data for this day"),
        (["schedule", "publication"], "schedule.xml is a schedule and publication.xml a publication"),
        (["publication"], "zone A: it has no EIC to match documents by"),
    ],
)
def test_documents_that_are_no_result_are_refused(case, check, documents, message):
    save(case / "documents", **{name: fixture(f"cim-valid-{name}") for name in documents})
    run = check()
    assert run.code == 2
    assert message in run.err


def test_a_published_exchange_counts_as_sent(case, check):
    (case / "session/zones.csv").write_text(f"zone,eic\nA,{BE}\nB,{NL}\n")
    edit(case / "session/session.toml", "mtus = 3", 'mtus = 3\nscope = ["3.4", "4"]')
    both_ways = exchange(BE, NL, [500, 0, 500], minutes=15), exchange(NL, BE, [0, 500, 0], minutes=15)
    save(case / "documents", a=publication("A09", *both_ways))
    assert check().code == 0
    edit(case / "documents/a.xml", ">500<", ">480<")
    assert re.search("4.10-zone-balance +FAIL", check().out)


@pytest.mark.parametrize("day", RECORDED)
def test_published_documents_are_a_result_at_zone_level(dasec, shared, tmp_path, day):
    run = dasec("check", shared / "recorded" / day / "session", publish(shared / "recorded" / day, tmp_path))
    assert (run.code, re.findall(r"^(\S+) +FAIL", run.out, re.MULTILINE)) == (len(RECORDED[day]), RECORDED[day])


@pytest.mark.parametrize(
    ("documents", "code"),
    [(["good"], 0), (["good", "bad"], 1), (["cut"], 2), (["good", "cut"], 2), (["bad", "cut"], 1)],
)
def test_the_exit_code_of_validate(dasec, tmp_path, documents, code):
    texts = {"good": fixture("cim-valid-publication"), "bad": fixture("cim-unit-energy"), "cut": "<cut"}
    assert dasec("cim", "validate", save(tmp_path, **{name: texts[name] for name in documents})).code == code


def test_validate_with_schemas_acknowledgements_and_a_report(dasec, shared, tmp_path):
    folder = save(tmp_path / "in", good=fixture("cim-valid-schedule"), bad=fixture("cim-schema-code-not-in-list"))
    assert dasec("cim", "validate", folder).code == 0
    options = "--xsd", shared / "cim/xsd", "--ack", tmp_path / "ack", "--report", tmp_path / "report"
    assert dasec("cim", "validate", folder, *options).code == 1
    assert failed(tmp_path / "report") == ["cim-schema"]
    answers = {path.name: path.read_text(encoding="utf-8") for path in (tmp_path / "ack").glob("*.xml")}
    first_codes = {name: re.findall("<code>(.*)</code>", text)[0] for name, text in answers.items()}
    assert first_codes == {"good-ack.xml": "A01", "bad-ack.xml": "A02"}


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--ack", "out", "--report", "out"], "--ack and --report need different folders"),
        (["--xsd", "absent"], "absent is not a folder"),
        (["--ack", "in"], "is an input of this command"),
        (["--xsd", "in", "--ack", "out"], "no schema here has the namespace"),
    ],
)
def test_validate_writes_nothing_when_its_options_are_wrong(dasec, tmp_path, monkeypatch, options, message):
    monkeypatch.chdir(tmp_path)
    save(tmp_path / "in", a=fixture("cim-valid-publication"))
    run = dasec("cim", "validate", "in", *options)
    assert run.code == 2
    assert message in run.err
    assert [path.name for path in tmp_path.rglob("*")] == ["in", "a.xml"]


def test_validate_names_what_it_did_not_read_and_who_ran_it(dasec, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for folder in ("a", "b"):
        save(Path(folder), day=fixture("cim-valid-publication"))
    for name in ("notes.txt", "Thumbs.db", "._day.xml"):
        Path("a", name).touch()
    run = dasec("cim", "validate", "a", "b", "--report", "r", "--issuer", "The TSO", "--subject", "Release 7")
    report = json.loads(Path("r/report.json").read_text(encoding="utf-8"))
    assert (run.code, report["unread"], "a/notes.txt" in run.out) == (0, ["a/notes.txt"], True)
    assert (report["issuer"], report["subject"]) == ("The TSO", "Release 7")
    assert [case["name"] for case in report["cases"]] == ["a/day.xml", "b/day.xml"]
    assert dasec("verify", "r").code == 0


def test_a_result_in_documents_names_its_other_files_and_keys(dasec, tmp_path):
    case = FIXTURES / "4.11-line-set-sign"
    assert dasec("cim", "write", case / "session", case / "result", "--out", tmp_path).code == 0
    zones = tmp_path / "zones.xml"
    zones.write_text(zones.read_text(encoding="utf-8").replace("<text>", "<text>shift=night; "), encoding="utf-8")
    (tmp_path / "limits.txt").touch()
    run = dasec("check", case / "session", tmp_path)
    assert (run.code, "zones.xml, key shift" in run.out, "result/limits.txt" in run.out) == (0, True, True)


def test_an_archive_is_read_under_the_name_of_a_document(dasec, tmp_path):
    folder = save(tmp_path / "in", day=fixture("cim-valid-publication"))
    archive = Path(shutil.make_archive(tmp_path / "answer", "zip", folder)).rename(tmp_path / "answer.xml")
    assert {row["file"] for row in dasec("cim", "table", archive).rows} == {"answer.xml/day.xml"}
