"""Goes once through the documents and the tables, for all the days that are imported."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date
from pathlib import Path

from conformance.cim.document import Document, Series
from conformance.cim.limits import MAX_FINDINGS
from conformance.cim.published import take_series, zones_by_eic
from conformance.cim.sources import documents_in, files_in
from conformance.cim.timeline import Content, Key, Timeline, directions, sides
from conformance.errors import BadInput, Problem
from conformance.files.archives import is_folder
from conformance.files.intake import pass_over
from conformance.files.problems import refusal
from conformance.files.session import ZoneMap
from conformance.judge.documents.validate import judge_document
from conformance.published.maps import tolerance_mw
from conformance.published.names import Names
from conformance.published.tables import SUFFIXES, Tables


def read_downloads(
    documents: Sequence[Path],
    tables: Mapping[Content, Sequence[Path]],
    zone_map: ZoneMap,
    days: list[date],
    published_net_positions: bool,
) -> Timeline:
    """Whatever is not taken is noted as not read."""
    timeline, wanted = Timeline(days[0], days[-1], tolerance_mw(zone_map, ["ENTSO-E"])), _wanted(zone_map)

    def why_unwanted(key: Key) -> str | None:
        if key.content == "net position" and not published_net_positions:
            return "net positions, which count only with --published-net-positions"
        return None if key in wanted else f"{key}, which is not in the map"

    for path in documents:
        if path.name.lower().endswith(SUFFIXES):
            raise refusal(path, "is a table. Give it after --exchanges, --prices, --capacities or --net-positions")
    zones = zones_by_eic(zone_map.zones, "the map") if documents else {}
    for document in documents_in(documents):
        taken, left_out = take_series(document, zones, timeline, why_unwanted)
        for line in left_out if document.series else [_why_empty(document)]:
            pass_over(document.file, why=line)
        if taken:
            _refuse_if_faulty(document, taken)

    files = [(file, content) for content, paths in tables.items() for path in paths for file in _tables_in(path)]
    Tables(Names(zone_map), wanted, days, timeline).read(files)
    return timeline


def _tables_in(path: Path) -> list[Path]:
    if path.suffix.lower() == ".xml":
        raise refusal(path, "is a CIM document. Give it without an option before it")
    return files_in(path, SUFFIXES, deep=True) if is_folder(path) else [path]


def _wanted(zone_map: ZoneMap) -> set[Key]:
    contents: tuple[Content, ...] = ("exchange", "capacity")
    keys = {key for content in contents for border in zone_map.borders for key in directions(content, border)}
    return keys | {key for zone in zone_map.zones for key in (Key("price", zone.id, zone.id), *sides(zone.id))}


def _why_empty(document: Document) -> str:
    return document.acknowledged.cause if document.kind == "Acknowledgement" else "it has no series"


def _refuse_if_faulty(document: Document, taken: list[Series]) -> None:
    """The tables keep no trace of a fault in the series that they are made from, so it must not get that far."""
    subjects = {series.subject for series in taken}
    for rule, outcome in judge_document(document).items():
        if outcome.verdict == "inconclusive":
            raise BadInput(Problem(document.file, "", f"{rule}: {outcome.reason}"))
        if outcome.verdict == "fail":
            harmful = [finding for finding in outcome.findings if finding.subject in subjects and rule != "cim-series"]
            first = (harmful or outcome.findings)[0]
            cause = f"{replace(first, file=None, line=None)} ({rule}; `dasec cim validate` lists all faults)"
            if harmful or (len(outcome.findings) >= MAX_FINDINGS and rule != "cim-series"):
                raise BadInput(Problem(document.file, f"line {first.line}", cause))
            pass_over(document.file, f"line {first.line}", cause)
