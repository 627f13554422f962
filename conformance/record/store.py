"""The names in a report's folder, and report.json as a file."""

import hashlib
import json
from functools import cache
from importlib import metadata
from pathlib import Path
from typing import Any, TypeVar

from pydantic import TypeAdapter, ValidationError

import conformance
import reference_solver
from conformance.editions import LATEST
from conformance.errors import BadInput, Problem
from conformance.record.copies import FINDINGS
from conformance.record.model import Report

RECORD = "report.json"
NAMES = (RECORD, "report.html", "report.pdf", "report.md", "junit.xml", FINDINGS)
SCHEMAS = "schemas"
BUILD = "dasec build"
Record = TypeVar("Record")


@cache
def json_codec(record: type[Record]) -> TypeAdapter[Record]:
    """Turns a record into JSON and back."""
    return TypeAdapter(record)


def json_schema() -> dict[str, Any]:
    return {"$schema": "https://json-schema.org/draft/2020-12/schema", **json_codec(Report).json_schema()}


@cache
def build() -> str:
    """A hash of dasec's own code, which tells two releases apart whatever their number."""
    digest = hashlib.sha256()
    for package in (reference_solver, conformance):
        root = Path(package.__path__[0])
        paths = {p.relative_to(root).as_posix(): p for p in (*root.rglob("*.py"), *root.glob("render/templates/*"))}
        for name in sorted(paths):
            digest.update(name.encode() + paths[name].read_bytes())
    return digest.hexdigest()[:12]


def versions() -> dict[str, str]:
    libraries = {name: metadata.version(name) for name in ("highspy", "piqp", "gurobipy", "typst")}
    return {"dasec": conformance.__version__, BUILD: build(), **libraries}


def load_report(folder: Path) -> Report:
    """Read the record of a stored report. The path of report.json itself will do too."""
    path = folder if folder.is_file() else folder / RECORD
    try:
        content = path.read_bytes()
        version = json.loads(content)["format"]
    except OSError as error:
        raise BadInput(Problem(str(path), "", f"cannot be read: {error.strerror}")) from None
    except (ValueError, TypeError, KeyError, RecursionError) as error:
        raise BadInput(Problem(str(path), "", f"is not the record of a report: {error}")) from None
    if version not in range(1, LATEST + 1):
        raise BadInput(
            Problem(str(path), "key format", f"is {version}, but this dasec reads up to {LATEST}. Upgrade it")
        )
    try:
        report: Report = json_codec(Report).validate_json(content)
    except ValidationError as error:
        problems = [Problem(str(path), ".".join(map(str, e["loc"])), e["msg"]) for e in error.errors()[:20]]
        raise BadInput(*problems) from None
    return report
