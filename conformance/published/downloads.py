"""Finds the map, and goes once through the downloads for all the days that are imported."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from datetime import date
from importlib.resources import files
from pathlib import Path

from conformance.cim.document import Document, Series
from conformance.cim.limits import MAX_FINDINGS
from conformance.cim.published import OTHER_DAYS, Content, Key, PublishedDay, directions, sides, zones_by_eic
from conformance.errors import BadInput, Problem
from conformance.files.session import ZoneMap, read_map
from conformance.judge.documents.validate import judge_document
from conformance.published.importer import Import
from reference_solver.result import Result
from reference_solver.session import DEFAULT_TOLERANCE_MW, Session


def find_map(name: Path) -> Path:
    """A folder that has a table of zones, or else the name of a map that comes with dasec."""
    shipped = Path(str(files("conformance") / "maps" / name.name.lower()))
    is_own = any(path.stem.lower() == "zones" for path in name.glob("*"))
    return shipped if not is_own and name.parts == (name.stem,) and shipped.is_dir() else name


def import_days(
    documents: Iterable[Document],
    map_folder: Path,
    delivery_days: Sequence[date],
    published_net_positions: bool,
    warn: Callable[[str], object],
) -> list[tuple[Session, Result]]:
    """Every day or none: the refusal names what each day lacks."""
    zone_map = read_map(map_folder)
    zones = zones_by_eic(zone_map.zones, zone_map.borders, str(map_folder))
    tolerance_mw = zone_map.settings.get("tolerance_mw", DEFAULT_TOLERANCE_MW)
    days = [PublishedDay(day, zones, tolerance_mw) for day in delivery_days]
    needed = _needed(zone_map)
    has_prices = False

    def why_unwanted(key: Key) -> str | None:
        if key.content == "net position" and not published_net_positions:
            return "net positions, which count only with --published-net-positions"
        return None if key in needed else f"{key}, which is not in the map"

    for document in documents:
        if document.kind == "Acknowledgement":
            warn(str(document.acknowledged))
        if taken := [series for day in days for series in day.add(document, why_unwanted)]:
            _refuse_if_faulty(document, taken, warn)
        has_prices |= document.type == "A44"
    if len(days) > 1:
        del days[0].left_out[OTHER_DAYS]  # The other reasons hold for all days alike.
    for line in days[0].summary():
        warn(line)
    cases, problems = [], list[Problem]()
    for day in days:
        try:
            cases.append(Import(day, zone_map).build(published_net_positions, has_prices))
        except BadInput as error:
            problems += error.problems
    if problems:
        raise BadInput(*problems)
    return cases


def _needed(zone_map: ZoneMap) -> set[Key]:
    contents: tuple[Content, ...] = ("exchange", "capacity")
    keys = {key for content in contents for border in zone_map.borders for key in directions(content, border)}
    return keys | {key for zone in zone_map.zones for key in (Key("price", zone.id, zone.id), *sides(zone.id))}


def _refuse_if_faulty(document: Document, taken: list[Series], warn: Callable[[str], object]) -> None:
    """The tables keep no trace of a fault in the series that they are made from, so it must not get that far."""
    subjects = {series.subject for series in taken}
    for rule, outcome in judge_document(document).items():
        if outcome.verdict == "inconclusive":
            raise BadInput(Problem(document.file, "", f"{rule}: {outcome.reason}"))
        if outcome.verdict == "fail":
            harmful = [finding for finding in outcome.findings if finding.subject in subjects and rule != "cim-series"]
            first = (harmful or outcome.findings)[0]
            cause = f"{replace(first, file=None, line=None)} ({rule}; `dasec cim validate` lists all faults)"
            problem = Problem(document.file, f"line {first.line}", cause)
            if harmful or (len(outcome.findings) >= MAX_FINDINGS and rule != "cim-series"):
                raise BadInput(problem)
            warn(str(problem))
