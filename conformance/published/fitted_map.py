"""The map that a fit writes: the zones and borders of its days, each as the latest day has it."""

import json
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path

from conformance.files.csv_text import write_csv
from conformance.files.provenance import as_toml
from conformance.published.fit import Fit
from conformance.published.maps import usual_tolerance_mw
from reference_solver.provenance import Provenance
from reference_solver.session import DEFAULT_TOLERANCE_MW, Session
from reference_solver.topology import Border

Terms = dict[str, float]
"""A border's losses and its tariff, by their columns."""


def write_fitted_map(sessions: Iterable[Session], fits: Sequence[Fit], folder: Path) -> None:
    sessions = sorted(sessions, key=lambda session: session.delivery_day)
    zones = {zone.id: zone for session in sessions for zone in session.zones}
    borders = {border.id: border for session in sessions for border in session.borders}
    terms = {border.id: _terms(session, place) for session in sessions for place, border in enumerate(session.borders)}
    pinned = {border.id for session in sessions for border in session.borders if border.pinned}
    for fit in fits:
        borders |= {b.id: b for b in _with_ratio([b for b in borders.values() if b.ccr == fit.ccr], fit.ratio, terms)}
    rows = [
        {"border": b.id, **vars(b), **terms[b.id], "id": None, "initial_flow_mw": None, "pinned": b.id in pinned}
        for b in _one_for_each_pair(borders.values())
    ]
    columns = [name for name in rows[0] if any(row[name] is not None for row in rows)] if rows else []
    write_csv(folder / "borders.csv", columns, ([_cell(row[name]) for name in columns] for row in rows))
    write_csv(folder / "zones.csv", ["zone", "eic"], ((zone.id, zone.eic) for zone in zones.values()))
    (folder / "session.toml").write_bytes(_settings(sessions, fits).encode())


def _terms(session: Session, border: int) -> Terms:
    forward, backward = session.loss[-1, border].tolist()
    return {"loss": forward, "loss_backward": backward, "tariff": float(session.tariff_eur_mwh[-1, border])}


def _cell(value: object) -> object:
    return ("no", "yes")[value] if isinstance(value, bool) else value


def _with_ratio(borders: list[Border], ratio: float | None, terms: dict[str, Terms]) -> list[Border]:
    """The CCR keeps its usual quadratic cost, and a lossy link keeps costs that are its own."""
    lossy = {b.id for b in borders if terms[b.id]["loss"] or terms[b.id]["loss_backward"]}
    costs = Counter((b.linear_cost, b.quadratic_cost) for b in borders if b.id not in lossy)
    if ratio is None or not costs:
        return borders
    [(usual, _)] = costs.most_common(1)
    quadratic = usual[1] or 1.0
    return [
        replace(b, linear_cost=float(f"{ratio * quadratic:.15g}"), quadratic_cost=quadratic)
        for b in borders
        if b.id not in lossy or (b.linear_cost, b.quadratic_cost) == usual
    ]


def _one_for_each_pair(borders: Iterable[Border]) -> list[Border]:
    """Parallel borders are published as one series, which cannot be judged."""
    pairs: dict[frozenset[str], list[Border]] = {}
    for border in sorted(borders, key=lambda border: border.id):
        pairs.setdefault(frozenset((border.from_zone, border.to_zone)), []).append(border)
    return [
        replace(first, given=f"its series includes {', '.join(b.id for b in others)}") if others else first
        for first, *others in pairs.values()
    ]


def _settings(sessions: Sequence[Session], fits: Sequence[Fit]) -> str:
    """It leaves the tolerance to the import, unless a day needed a wider one than usual."""
    source = f"a fit to {len(sessions)} recorded days, from {sessions[0].delivery_day} to {sessions[-1].delivery_day}"
    fitted = {fit.ccr for fit in fits if fit.ratio is not None}
    which = f"The cost coefficients of {', '.join(sorted(fitted))} are {source}, and not the TSOs' own."
    lines = ["format = 1", f"description = {json.dumps(which, ensure_ascii=False)}" if fitted else ""]
    if any(s.tolerance_mw > (usual_tolerance_mw(s.provenance) or DEFAULT_TOLERANCE_MW) for s in sessions):
        lines.append(f"tolerance_mw = {max(session.tolerance_mw for session in sessions)}")
    fitted.update(ccr for session in sessions if session.provenance for ccr in session.provenance.fitted)
    return "".join(f"{line}\n" for line in lines if line) + as_toml(Provenance(source, fitted=tuple(sorted(fitted))))
