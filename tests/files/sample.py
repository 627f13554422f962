"""A small session and result that use every table and key, and the means to save them in other forms."""

import dataclasses
import io
import zipfile
from collections.abc import Mapping
from pathlib import Path

import numpy as np
import openpyxl
import pytest

from conformance.errors import BadInput
from conformance.files.intake import noting
from conformance.files.result import read_result
from conformance.files.session import read_session
from conformance.files.write import write_result, write_session

ROOT = Path(__file__).parents[2]

# Zone A has the areas A1 and A2. Zones B and Zürich are one area each.
FILES = {
    "session/session.toml": """\
format = 1
delivery_day = 2026-04-21
mtu_minutes = 15
mtus = 2
alpha = 0.002
tolerance_mw = 0.05
time_limit_s = 90
delayed = true
scope = ["4.10", "5"]
description = "Every table"
""",
    "session/zones.csv": "zone,eic\nA,10YAT-APG------L\nB,\nZürich,10YCH-SWISSGRIDZ\n",
    "session/borders.csv": """\
border,from_zone,to_zone,allocation,ccr,linear_cost,quadratic_cost,hvdc,pinned,loss,loss_backward,tariff,thermal_mw,\
mtu_minutes,initial_flow_mw,eic
AB,A,B,flow_based,Core,60,0.5,no,no,,,,4000,,,10T-AT-DE-000061
BZ,B,Zürich,cntc,Alps,600,1,yes,yes,0.02,0.03,1.5,,30,-1200.5,
""",
    "session/net_positions.csv": """\
level,id,mtu,net_position_mw
zone,A,1,1500.5
zone,A,2,-300
zone,B,1,-1402.5
zone,B,2,398
zone,Zürich,1,-98
zone,Zürich,2,-98
area,A1,1,1000
area,A1,2,-100
area,A2,1,500.5
area,A2,2,-200
hub,A1.X,1,1000
hub,A1.X,2,-100
hub,A2.X,1,500.5
hub,A2.X,2,-200
hub,B.Y,1,-1402.5
hub,B.Y,2,398
hub,Z.Y,1,-98
hub,Z.Y,2,-98
""",
    "session/prices.csv": """\
zone,mtu,price_eur_mwh
A,1,50.25
A,2,-3.5
B,1,1250.75
B,2,40
Zürich,1,61
Zürich,2,62
""",
    "session/limits.csv": """\
line,mtu,forward_mw,backward_mw,ramp_up_mw,ramp_down_mw,loss,loss_backward,tariff
BZ,1,1200.5,-50,0,,,,
BZ,2,,700,300,250,0.04,,2
S,1,2000,2100,,,,,
S,2,,,,,,,
""",
    "session/line_sets.csv": "line_set,border,sign\nS,AB,1\nS,BZ,-1\n",
    "session/clearing_flows.csv": "border,mtu,flow_mw\nBZ,1,100\nBZ,2,102.5\n",
    "session/areas.csv": "area,zone,eic\nA1,A,\nA2,A,10YDE-ENBW-----N\n",
    "session/area_borders.csv": """\
area_border,from_area,to_area,border,thermal_mw,linear_cost,quadratic_cost
A1A2,A1,A2,,,10,0.25
A1B,A1,B,AB,3000,,
BA2,B,A2,AB,1000,,
""",
    "session/hubs.csv": "hub,area,nemo,ccp\nA1.X,A1,X,CX\nA2.X,A2,X,CX\nB.Y,B,Y,CY\nZ.Y,Zürich,Y,CY\n",
    "session/hub_lines.csv": "from_hub,to_hub,area_border\nA1.X,A2.X,A1A2\nA1.X,B.Y,A1B\nA2.X,B.Y,BA2\nB.Y,Z.Y,BZ\n",
    "result/result.toml": """\
format = 1
method = "backup"
notified_at = 2026-04-20T12:55:00+02:00
elapsed_s = 91.5
alpha = 0.002
calculator = "Sample"
version = "1.10"
""",
    "result/exchanges.csv": """\
level,line,from,to,mtu,sent_mw,received_mw
zone,AB,A,B,1,1500.5,1500.5
zone,AB,B,A,2,300,300
zone,BZ,B,Zürich,1,100,98
zone,BZ,B,Zürich,2,102.5,98.4
area,BA2,A2,B,1,375.125,375.125
hub,A1B,A1.X,B.Y,1,1125.375,1125.375
""",
    "result/net_positions.csv": "level,id,mtu,net_position_mw\nzone,A,1,1500.5\nzone,A,2,-300\nhub,B.Y,2,398\n",
}
TABLES = [name for name in FILES if name.endswith(".csv")]


def save(folder, changes=None):
    """The sample, with some files replaced by text or bytes, or left out for None."""
    for name, content in (FILES | (changes or {})).items():
        if content is not None:
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            (folder / name).write_bytes(content.encode("utf-8") if isinstance(content, str) else content)
    return folder


def edit(name, old, new):
    assert old in FILES[name]
    return {name: FILES[name].replace(old, new, 1)}


def rows_of(name):
    return [line.split(",") for line in FILES[name].splitlines()]


def text_of(rows, separator=",", end="\n"):
    return "".join(separator.join(row) + end for row in rows)


def save_workbook(path, rows, prepare=lambda book: None):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append([cell if cell != "" else None for cell in row])
    prepare(book)
    book.save(path)


def files_of(part):
    return {name.partition("/")[2]: text for name, text in FILES.items() if name.startswith(part)}


def sheets_of(part):
    return {Path(name).stem: rows_of(name) for name in TABLES if name.startswith(part)}


def workbook_of(sheets, prepare=lambda sheet: None):
    book, data = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append([cell if cell != "" else None for cell in row])
        prepare(sheet)
    book.save(data)
    return data.getvalue()


def zipped(files, method=zipfile.ZIP_DEFLATED):
    with zipfile.ZipFile(data := io.BytesIO(), "w", method) as archive:
        for name, content in files.items():
            archive.writestr(zipfile.ZipInfo(name), content, method)
    return data.getvalue()


def unread(folder):
    with noting() as intake:
        read(folder)
    return list(intake.unread(folder))


def read(folder):
    session = read_session(folder / "session")
    return session, read_result(folder / "result", session)


def write(session, result, folder):
    write_session(session, folder / "session")
    write_result(result, session, folder / "result")
    return folder


def contents(value):
    """A session or a result as plain values, which == can compare."""
    if dataclasses.is_dataclass(value):
        return {field.name: contents(getattr(value, field.name)) for field in dataclasses.fields(value)}
    if isinstance(value, Mapping):
        return {key: contents(item) for key, item in value.items()}
    if isinstance(value, np.ndarray):
        return np.where(np.isnan(value), None, value).tolist()
    return [contents(item) for item in value] if isinstance(value, tuple) else value


def refusals(folder):
    """Each message about the session and result in this folder, with paths relative to it."""
    with pytest.raises(BadInput) as caught:
        read(folder)
    return [
        str(dataclasses.replace(problem, file=Path(problem.file).relative_to(folder).as_posix()))
        for problem in caught.value.problems
    ]
