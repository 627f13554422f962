"""Article 4(8): the one ratio of linear to quadratic cost that explains the most MTUs of each CCR."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from conformance.files.archives import is_file, is_folder
from conformance.files.cases import find_cases
from conformance.files.intake import pass_over
from conformance.files.problems import Problems, refusal
from conformance.files.session import read_session
from conformance.judge.folders import read_answer
from conformance.published.routes import LARGEST_RATIO, Routes, routes_in
from reference_solver.network import Floats
from reference_solver.session import Session

Days = Mapping[str, tuple[Session, Floats]]
"""By name, each session with what its result sends between zones."""
Range = tuple[float, float]

KEPT = "Its costs are kept."


@dataclass(frozen=True)
class Miss:
    """Of a day or a border."""

    mtus: int
    largest_mw: float


@dataclass(frozen=True)
class Fit:
    ccr: str
    choices: int
    """The MTUs in which more than one route was open."""
    explained: int = 0
    ranges: tuple[Range, ...] = ()
    """The ratios that explain so many."""
    ratio: float | None = None
    """None if the data cannot tell."""
    days: dict[str, Miss] = field(default_factory=dict)
    borders: dict[str, Miss] = field(default_factory=dict)
    if_linear: int = 0
    """The MTUs that a purely linear cost explains. It is tried only where the ratio has no upper limit."""


def read_days(folder: Path) -> Days:
    """A result that states the backup method says nothing of the default's optimum."""
    days, problems = {}, Problems()
    for name, case in find_cases(folder, ("session", "result")).items():
        if lacks := [part for part, path in case.items() if not (is_folder(path) or is_file(path))]:
            pass_over(case["session"].parent, why=f"it has no {lacks[0]}")
            continue
        with problems.gathering():
            session = read_session(case["session"])
            result, _ = read_answer(case["result"], session)
            if result.method == "backup" and session.backup_exists:
                pass_over(case["result"], why="it states the backup method")
            elif "zone" not in result.exchanges:
                pass_over(case["result"], why="it has no exchanges between zones")
            else:
                days[name] = session, result.exchanges["zone"].sent_mw
    problems.refuse_if_any()
    if not days:
        raise refusal(folder, "has no session with a result of the default method between zones")
    return days


def fit_ratios(days: Days) -> list[Fit]:
    routes: dict[str, dict[str, Routes]] = {}
    for name, (session, sent_mw) in days.items():
        for ccr in {border.ccr for border in session.borders}:
            routes.setdefault(ccr, {})[name] = routes_in(ccr, session, sent_mw)
    return [_fit(ccr, {name: r for name, r in routes[ccr].items() if len(r.flow_mw)}) for ccr in sorted(routes)]


def _fit(ccr: str, routes: Mapping[str, Routes]) -> Fit:
    ratios = {name: of_day.ratios() for name, of_day in routes.items()}
    of_all = np.concatenate([np.empty((0, 2)), *ratios.values()])
    fit = Fit(ccr, len(of_all), *_best_ranges(of_all[~np.isnan(of_all).any(axis=1)]))
    if not fit.explained or fit.ranges == ((0, LARGEST_RATIO),):
        return fit
    ratio = _roundest(*max(fit.ranges, key=lambda ends: ends[1] - ends[0]))
    days, mtus, largest_mw = {}, Counter[str](), dict[str, float]()
    for name, of_day in routes.items():
        if (missed := ~((ratios[name][:, 0] <= ratio) & (ratio <= ratios[name][:, 1]))).any():
            off_mw = of_day.off_mw(ratio, missed)
            days[name] = Miss(int(missed.sum()), float(off_mw.max()))
            for border, column in zip(of_day.network.lines, off_mw.T, strict=True):
                mtus[border] += int((column > of_day.tolerance_mw).sum())
                largest_mw[border] = max(largest_mw.get(border, 0.0), float(column.max()))
    borders = {border: Miss(count, largest_mw[border]) for border, count in (+mtus).most_common()}
    if_linear = sum(int(r.shortest().sum()) for r in routes.values()) if fit.ranges[-1][1] >= LARGEST_RATIO else 0
    return replace(fit, ratio=ratio, days=days, borders=borders, if_linear=if_linear)


def _best_ranges(ranges: Floats) -> tuple[int, tuple[Range, ...]]:
    """The most ranges that share a ratio, and where they do. Counting gives an odd day no weight beyond its MTUs."""
    lows, highs = np.sort(ranges[:, 0]), np.sort(ranges[:, 1])
    starts = np.unique(lows)
    ended = highs.searchsorted(starts, side="left")
    counts = lows.searchsorted(starts, side="right") - ended
    best = counts == counts.max(initial=0)
    return int(counts.max(initial=0)), tuple(zip(starts[best].tolist(), highs[ended[best]].tolist(), strict=True))


def _roundest(low: float, high: float) -> float:
    """The number with the fewest digits, nearest to the middle. Without an upper end, about ten times the
    lower: more days can only raise that end."""
    if low == 0:
        return 0.0
    middle = min(10 * low, high) if high >= LARGEST_RATIO else (low + high) / 2
    rounded = (float(f"{middle:.{digits}g}") for digits in range(1, 18))
    return next(number for number in rounded if low <= number <= high)


def describe(fit: Fit) -> Iterator[str]:
    open_mtus = f"the {fit.choices:,} MTUs in which more than one route was open"
    if not fit.choices:
        yield f"{fit.ccr}: the data cannot tell, since no route was ever open to choose. {KEPT}"
    elif not fit.explained:
        yield f"{fit.ccr}: no one ratio explains any of {open_mtus}. {KEPT}"
    elif fit.ratio is None:
        yield f"{fit.ccr}: the data cannot tell. Any ratio explains {fit.explained:,} of {open_mtus}. {KEPT}"
    else:
        share = math.floor(1000 * fit.explained / fit.choices) / 10
        yield f"{fit.ccr}: the map gets a ratio of linear to quadratic cost of {_number(fit.ratio)}"
        yield f"  Ratios that do equally well: {', or '.join(map(_range, fit.ranges))}"
        yield f"  Explained: {share:g}%, {fit.explained:,} of {open_mtus}"
        if fit.if_linear > fit.explained:
            yield f"  A quadratic cost of 0 would explain {fit.if_linear:,}, since routes of one length then tie"
        for things, misses in (("days", fit.days), ("borders", fit.borders)):
            yield f"  Unexplained {things}:{'' if misses else ' none'}"
            for name, miss in misses.items():
                count = f"{miss.mtus:,} MTU{'s' * (miss.mtus > 1)}"
                yield f"    {name}: {count}, by up to {miss.largest_mw:,.{0 if miss.largest_mw >= 10 else 1}f} MW"


def _range(ends: Range) -> str:
    low, high = map(_number, ends)
    return f"{low} or more, without an upper limit" if ends[1] >= LARGEST_RATIO else f"{low} to {high}"


def _number(ratio: float) -> str:
    return f"{ratio:,.2f}".rstrip("0").rstrip(".")
