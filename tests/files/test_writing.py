"""What is written reads back unchanged, is safe in a spreadsheet, and is the same on every machine."""

import csv
import io
import os
import re
import subprocess
import sys
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from conformance.files.csv_text import write_csv
from conformance.files.numerals import format_number
from conformance.files.spelling import as_id
from conformance.strategies import sessions
from reference_solver.calculator import solve
from tests.files.sample import FILES, ROOT, TABLES, contents, edit, read, save, write

NUMBER = re.compile(r"-?[0-9]+(\.[0-9]+)?")


def formulas(text):
    """The cells that a spreadsheet would run, whichever separator it is set to."""
    cells = [cell for mark in ",;\t" for row in csv.reader(io.StringIO(text), delimiter=mark) for cell in row]
    return [cell for cell in cells if cell.lstrip().startswith(tuple("=+-@")) and not NUMBER.fullmatch(cell)]


def test_the_sample_reads_back(tmp_path, clean):
    assert contents(read(write(*read(save(tmp_path)), tmp_path / "again"))) == clean


@settings(max_examples=20)
@given(sessions())
def test_any_session_and_its_result_read_back(session):
    # The order of hub lines means nothing, and the reader sorts them.
    hub_lines = sorted(session.hub_lines, key=lambda line: (line.area_border or "", line.from_hub, line.to_hub))
    session = replace(session, hub_lines=tuple(hub_lines))
    result = solve(replace(session, time_limit_s=None))
    with TemporaryDirectory() as folder:
        assert contents(read(write(session, result, Path(folder)))) == contents((session, result))


def test_stray_rows_read_back(tmp_path):
    rows = "zone,AB,A,B,1,7,7\nzone,AB,A,B,3,8,8\nhub,,X,Y,1,9,9\n"
    changes = edit("result/net_positions.csv", "B.Y", "C.Y")
    first = read(save(tmp_path, changes | {"result/exchanges.csv": FILES["result/exchanges.csv"] + rows}))
    assert contents(read(write(*first, tmp_path / "again"))) == contents(first)


def test_the_text_is_plain(tmp_path):
    again = write(*read(save(tmp_path)), tmp_path / "again")
    for name in ("session/prices.csv", "session/zones.csv", "session/clearing_flows.csv", "result/result.toml"):
        assert (again / name).read_bytes() == FILES[name].encode("utf-8")


@pytest.mark.parametrize(
    ("value", "text"), [(-0.0, "0"), (100.0, "100"), (1e-7, "0.0000001"), (0.1 + 0.2, "0.30000000000000004")]
)
def test_a_number_is_exact_and_has_no_exponent(value, text):
    assert format_number(value) == text


@pytest.mark.parametrize("zone", ["=1+1", "+A", "-A", "@SUM(A1)", "'=1", "A;=1", '=A("x,y")', "-1"])
def test_an_id_is_no_formula_and_reads_back(tmp_path, zone):
    typed = '"{}"'.format(zone.replace("'", "''").replace('"', '""'))
    first = read(save(tmp_path, {name: FILES[name].replace("Zürich", typed) for name in TABLES}))
    assert zone in {each.id for each in first[0].zones}
    again = write(*first, tmp_path / "again")
    assert contents(read(again)) == contents(first)
    for table in again.rglob("*.csv"):
        assert [cell for cell in formulas(table.read_text("utf-8")) if not cell.startswith("-1,")] == []


@settings(max_examples=300)
@given(st.text("=+-@'\";,\t\n a1", min_size=1))
def test_no_text_is_a_formula(text):
    stream = io.StringIO(newline="")
    write_csv(stream, ["text"], [[text]])
    assert formulas(stream.getvalue()) == []
    assert as_id(list(csv.reader(io.StringIO(stream.getvalue())))[1][0]) == text


COPY = """
import contextlib, locale, pathlib, warnings
from conformance.files import result, session, write

warnings.simplefilter("error", EncodingWarning)
with contextlib.suppress(locale.Error):
    locale.setlocale(locale.LC_ALL, "")
day = session.read_session(pathlib.Path("session"))
write.write_session(day, pathlib.Path("there/session"))
write.write_result(result.read_result(pathlib.Path("result"), day), day, pathlib.Path("there/result"))
"""


@pytest.mark.parametrize(("locale", "zone"), [("C", "Pacific/Kiritimati"), ("de_DE.ISO-8859-1", "America/Adak")])
def test_locale_and_time_zone_change_nothing(tmp_path, locale, zone):
    here = write(*read(save(tmp_path)), tmp_path / "here")
    machine = {"LC_ALL": locale, "TZ": zone, "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0", "PYTHONPATH": str(ROOT)}
    # Any use of the machine's encoding is an error, whichever locales are installed.
    command = [sys.executable, "-X", "warn_default_encoding", "-c", COPY]
    subprocess.run(command, cwd=tmp_path, env=os.environ | machine, check=True)
    for path in here.rglob("*.*"):
        assert (tmp_path / "there" / path.relative_to(here)).read_bytes() == path.read_bytes()
