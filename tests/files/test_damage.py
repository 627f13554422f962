"""Damaged files are refused or judged. They never crash a reader, and a damaged exchange never conforms."""

import gzip
import re
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory
from unittest import mock

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from conformance import api
from conformance.errors import BadInput
from conformance.files import grid
from conformance.files.result import read_result
from conformance.files.session import read_session
from conformance.judge.verdict import judge
from conformance.strategies import sessions
from reference_solver.calculator import solve
from tests.files.sample import (
    FILES,
    contents,
    files_of,
    read,
    rows_of,
    save,
    save_workbook,
    sheets_of,
    text_of,
    workbook_of,
    write,
    zipped,
)

# A time limit would have the solver run in a process of its own, which is slow to start.
SESSIONS = sessions(exact=True).map(lambda session: replace(session, time_limit_s=None))
NOT_NUMBERS = ["", " ", "NaN", "inf", "-inf", "1e999", "#N/A", "None", "-", "1.2.3", "0x10", "\0"]
DEBRIS = [*NOT_NUMBERS, *",;\t\r\n\"'=[]{}#.\\", "0", "-1", "0.5", "1e12", "9" * 400, "A", "zone", "\ufeff", "\u0663"]
PIECES = st.sampled_from([piece.encode() for piece in DEBRIS]) | st.binary(max_size=3)


@st.composite
def damaged(draw, data):
    """With a byte, a cell or a line replaced, dropped or repeated, or with its end cut off."""
    units = re.findall(draw(st.sampled_from([rb"[^,=\n]+|.", rb"[^\n]*\n|.", rb"."])), data, re.DOTALL)
    place = draw(st.integers(0, len(units) - 1))
    before, unit, after = units[:place], units[place], units[place + 1 :]
    piece, other = draw(PIECES), draw(st.sampled_from(units))
    endings = [[piece, *after], [other, *after], [unit, piece, *after], after, [unit, unit, *after], []]
    return b"".join(before + draw(st.sampled_from(endings)))


def conforms(folder, session):
    with suppress(BadInput):
        return judge(session, read_result(folder / "result", session)).verdict == "conforms"
    return False


@settings(max_examples=60)
@given(st.data(), st.sampled_from(list(FILES)))
def test_a_damaged_file_is_refused_or_read(data, name):
    with TemporaryDirectory() as folder, suppress(BadInput):
        read(save(Path(folder), {name: data.draw(damaged(FILES[name].encode()))}))


@pytest.fixture(scope="module")
def workbook(tmp_path_factory):
    folder = save(tmp_path_factory.mktemp("workbook"), {"result/exchanges.csv": None})
    save_workbook(folder / "result/exchanges.xlsx", rows_of("result/exchanges.csv"))
    return folder / "result/exchanges.xlsx", read_session(folder / "session")


@given(share=st.floats(0, 1), piece=PIECES, cut=st.booleans())
def test_a_damaged_workbook_is_refused_or_read(workbook, share, piece, cut):
    path, session = workbook
    whole = path.read_bytes()
    place = int(share * len(whole))
    with TemporaryDirectory() as folder, suppress(BadInput):
        data = whole[:place] + (b"" if cut else piece + whole[place + len(piece) :])
        changes = {"result/exchanges.csv": None, "result/exchanges.xlsx": data}
        read_result(save(Path(folder), changes) / "result", session)


@pytest.fixture(scope="module")
def packed():
    """The result in each packed form: its files, of which the last is the one to damage."""
    files = files_of("result")
    loose = {name: files[name] for name in ("result.toml", "net_positions.csv")}
    return [
        {"result.zip": zipped(files)},
        {"result.zip": zipped({"inner/result.zip": zipped(files, method=0)}, method=0)},
        loose | {"exchanges.csv.gz": gzip.compress(files["exchanges.csv"].encode(), mtime=0)},
        {"result.toml": files["result.toml"], "result.xlsx": workbook_of(sheets_of("result"))},
    ]


@settings(max_examples=120)
@given(form=st.integers(0, 3), share=st.floats(0, 1), piece=PIECES, cut=st.booleans())
def test_a_damaged_archive_is_refused_or_gives_the_same_exchanges(workbook, packed, clean, form, share, piece, cut):
    """Each of these forms has checksums."""
    *_, (name, whole) = packed[form].items()
    place = int(share * len(whole))
    files = packed[form] | {name: whole[:place] + (b"" if cut else piece + whole[place + len(piece) :])}
    with TemporaryDirectory() as folder, suppress(BadInput):
        result = api.read_result(save(Path(folder), dict.fromkeys(FILES) | files), workbook[1])
        assert contents(result)["exchanges"] == clean[1]["exchanges"]


SPELT_OTHERWISE = (
    "level;line;from;to;MTU (CET/CEST);Sent [MW];Received [MW]\n"
    "zone;10T-AT-DE-000061;10YAT-APG------L;B;21.04.2026 00:00 - 21.04.2026 00:15;1.500,5;1.500\n"
    "zone;BZ;B;Zürich;2026-04-20T22:15Z;102,5;98,4\n"
).encode("cp1252")
IN_PERCENT = b"line,time,loss [%],loss_backward\nBZ,00:00,2,3%\nBZ,00:15+02:00,4 %,\n"


@given(st.data(), st.sampled_from([("result/exchanges.csv", SPELT_OTHERWISE), ("session/limits.csv", IN_PERCENT)]))
def test_damaged_times_eics_and_percentages_are_refused_or_read(data, file):
    with TemporaryDirectory() as folder, suppress(BadInput):
        read(save(Path(folder), {file[0]: data.draw(damaged(file[1]))}))


@given(st.data())
def test_a_damaged_sheet_is_refused_or_read(workbook, data):
    sheets = sheets_of("result") | {"result": [["format", "1"], ["method", "backup"]]}
    title = data.draw(st.sampled_from(list(sheets)))
    text = data.draw(damaged(text_of(sheets[title]).encode())).decode(errors="ignore")
    sheets[title] = [re.sub(r"[\x00-\x1f]", "", line).split(",") for line in text.split("\n")]
    with TemporaryDirectory() as folder, suppress(BadInput):
        Path(folder, "book.xlsx").write_bytes(workbook_of(sheets))
        read_result(Path(folder, "book.xlsx"), workbook[1])


@settings(max_examples=60)
@given(damaged(b"zone,mtu\n" + b" A,1\nB,\n" * 3))
def test_the_fast_way_through_a_long_table_gives_the_same_cells(text):
    def cells(many_rows):
        with TemporaryDirectory() as folder, mock.patch.object(grid, "_MANY_ROWS", many_rows), suppress(BadInput):
            Path(folder, "table.csv").write_bytes(text)
            return grid.read_csv(Path(folder, "table.csv"), {"zone", "mtu"}.__contains__).rows()

    assert cells(0) == cells(500)


@settings(max_examples=8)
@given(SESSIONS, st.data())
def test_a_damaged_day_is_refused_or_judged(session, data):
    with TemporaryDirectory() as name:
        folder = write(session, solve(session), Path(name))
        path = folder / data.draw(st.sampled_from(sorted(p.relative_to(folder) for p in folder.rglob("*.*"))))
        path.write_bytes(data.draw(damaged(path.read_bytes())))
        with suppress(BadInput):
            judge(*read(folder))


@settings(max_examples=6)
@given(SESSIONS, st.data())
def test_a_damaged_exchange_never_conforms(session, data):
    # A balance allows the tolerance for its net position and for each direction of each line, and no rule more.
    lines = max(len(session.borders), len(session.area_borders), len(session.hub_lines))
    allowance_mw = session.tolerance_mw * (2 * lines + 2)
    with TemporaryDirectory() as name:
        folder = write(session, solve(session), Path(name))
        assert conforms(folder, session)
        path = folder / "result/exchanges.csv"
        header, *rows = (line.split(",") for line in path.read_text("utf-8").splitlines())
        row = rows.pop(data.draw(st.integers(0, len(rows) - 1)))
        level, line, sender, receiver, mtu, sent, received = row
        error_mw = data.draw(st.sampled_from([1.01, -1.01, 1000])) * allowance_mw
        wrong_sent, wrong_received = (f"{float(value) + error_mw:.6f}" for value in (sent, received))
        word = data.draw(st.sampled_from(NOT_NUMBERS))
        damages = [
            [[*row[:5], wrong_sent, wrong_received]],
            [[*row[:5], sent, wrong_received]],
            [[*row[:5], word, received]],
            [[*row[:5], sent, word]],
            [[level, line, sender, receiver, "101", sent, received]],
            [[level, f"{line}?", sender, receiver, mtu, sent, received]],
            [row[: data.draw(st.integers(1, 6))]],
            [row, row],
        ]
        if float(sent) > allowance_mw:
            damages += [[], [[level, line, receiver, sender, mtu, sent, received]]]
        for table in [*(rows + damage for damage in damages), []]:
            path.write_bytes(text_of([header, *table]).encode("utf-8"))
            assert not conforms(folder, session), table[len(rows) :]
