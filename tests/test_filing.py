"""A report that has been filed: signed, zipped, littered, checked out of git, or with another's pages in it."""

import io
import shutil
import subprocess
from dataclasses import replace

import pytest
from pypdf import PdfReader, PdfWriter

from conformance import api
from conformance.files.output import sha256_of
from conformance.render.renderings import renderings
from tests.support import FIXTURES, ROOT

CASE = FIXTURES / "6.3-exposure-before-volume"
RENDERINGS = ["report.html", "report.pdf", "report.md", "junit.xml"]


@pytest.fixture(scope="module")
def made(tmp_path_factory):
    root = tmp_path_factory.mktemp("made")
    api.check(CASE / "session", CASE / "result", report=root / "green")
    api.check(CASE / "session", min(CASE.glob("wrong/*")), report=root / "this build")
    shutil.copytree(ROOT / "tests/stored/format-1/specimen", root / "the first release")
    return root


@pytest.fixture(params=["this build", "the first release"])
def failing(request, made, tmp_path):
    return shutil.copytree(made / request.param, tmp_path / "report")


def appended_to(path, change):
    """As signing does it: the file's bytes stay, and an update follows them."""
    before, after = path.read_bytes(), io.BytesIO()
    writer = PdfWriter(io.BytesIO(before), incremental=True)
    change(writer)
    writer.write(after)
    assert after.getvalue().startswith(before)
    path.write_bytes(after.getvalue())


@pytest.mark.parametrize("name", RENDERINGS)
def test_the_rendering_of_another_report_is_refused(dasec, made, failing, name):
    shutil.copy(made / "green" / name, failing)
    run = dasec("verify", failing)
    assert (run.code, run.out.split()[0]) == (1, name)


def test_the_right_hash_under_the_wrong_verdict_is_refused(dasec, made, failing):
    green = replace(api.load_report(made / "green"), subject="Does not conform")
    for name, content in renderings(green, sha256_of(failing / "report.json")).items():
        (failing / name).write_bytes(content)
    run = dasec("verify", failing)
    assert (run.code, [line.split()[0] for line in run.out.splitlines()[:4]]) == (1, RENDERINGS)


def test_a_damaged_pdf_is_refused(dasec, failing):
    (failing / "report.pdf").write_bytes((failing / "report.pdf").read_bytes()[:5000])
    assert dasec("verify", failing).code == 1


def test_of_a_signed_pdf_only_our_part_is_vouched_for(dasec, failing):
    assert "intact" not in dasec("verify", failing).out
    appended_to(failing / "report.pdf", lambda writer: writer.add_blank_page())
    with (failing / "report.pdf").open("ab") as file:
        file.write(b"\n% a signature\n")
    run = dasec("verify", failing)
    assert run.code == 0, run.out
    assert "dasec's part of report.pdf is intact" in run.out
    assert "has not checked the rest" in run.out


def test_an_update_that_covers_the_verdict_is_refused(dasec, made, failing):
    green = PdfReader(made / "green/report.pdf").pages[0]
    appended_to(failing / "report.pdf", lambda writer: writer.insert_page(green, 0))
    run = dasec("verify", failing)
    assert run.code == 1
    assert "with what was appended" in run.out


def test_litter_and_a_zip_change_nothing_and_a_stray_file_is_named(dasec, failing, tmp_path):
    for folder in (failing, *failing.glob("cases/*/session")):
        (folder / "Thumbs.db").write_bytes(b"\0")
    (failing / "approval.pdf").touch()
    for report in (failing, shutil.make_archive(tmp_path / "filed", "zip", tmp_path, failing.name)):
        run = dasec("verify", report)
        assert run.code == 0, run.out
        assert "no part of the report: approval.pdf." in run.out
        assert dasec("diff", report, failing).code == 0


def test_a_zip_without_a_report_is_named(dasec, tmp_path):
    run = dasec("verify", shutil.make_archive(tmp_path / "other", "zip", CASE))
    assert run.code == 2
    assert "other.zip: has no report.json" in run.err


def test_fresh_renderings_come_from_a_verified_record_only(dasec, made, failing, tmp_path):
    shutil.copy(made / "green/report.pdf", failing)
    assert dasec("verify", failing, "--render", tmp_path / "fresh").code == 1
    for name in RENDERINGS:
        shutil.copy(tmp_path / "fresh" / name, failing)
    assert dasec("verify", failing).code == 0
    assert dasec("verify", failing, "--render", failing).code == 2

    (failing / "findings.csv").write_text("case\n")
    assert dasec("verify", failing, "--render", tmp_path / "none").code == 1
    assert not (tmp_path / "none").exists()


@pytest.mark.skipif(not shutil.which("git"), reason="git is not installed")
def test_git_on_windows_leaves_the_line_ends_alone(dasec, made, tmp_path):
    root = shutil.copytree(made / "this build", tmp_path / "repository")
    for command in (["init"], ["add", "--all"], ["checkout-index", "--all", f"--prefix={tmp_path.as_posix()}/out/"]):
        subprocess.run(["git", "-c", "core.autocrlf=true", *command], cwd=root, check=True, capture_output=True)
    assert dasec("verify", tmp_path / "out").code == 0


def test_a_record_without_a_date_is_not_rendered(dasec, failing, tmp_path):
    path = failing / "report.json"
    path.write_bytes(path.read_bytes().replace(b'"created_at": "', b'"created_at": "about '))
    run = dasec("verify", failing, "--render", tmp_path / "fresh")
    assert (run.code, run.out.splitlines()[0]) == (1, "created_at is no date and time")
