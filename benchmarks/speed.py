"""Times whole processes, side by side with baseline.py and with an earlier release: python speed.py PATH/TO/ITS/dasec

Install both from wheels first, so that they have bytecode.
"""

import os
import shutil
import subprocess
import sys
import time
from dataclasses import replace
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

import numpy as np
from tabulate import tabulate

from conformance import api
from conformance.files.session import read_session
from conformance.files.write import write_session
from conformance.generate import USUAL_DAY, generate
from conformance.generate.day import FULL_SIZE, Calendar, market_day
from conformance.generate.dice import SeededDice
from conformance.generate.market import Market
from conformance.generate.sdac import sdac_market
from reference_solver.topology import AreaBorder, Border, implied_hub_lines

DASEC = str(Path(sys.executable).with_name("dasec"))
BASELINE = str(Path(__file__).with_name("baseline.py"))
DAYS, REPEATS = 12, 2
# A child's peak memory starts from its parent's, so a small process stands between.
PEAK = (
    "import resource, subprocess, sys, time; start = time.perf_counter(); "
    "code = subprocess.run(sys.argv[1:], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL).returncode; "
    "print(time.perf_counter() - start, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1024, code)"
)


def measure(*command, expected=0):
    """Seconds and peak MB. The exit code is checked, so every result that is timed gets its right verdict."""
    output = subprocess.run([sys.executable, "-c", PEAK, *command], check=True, stdout=subprocess.PIPE).stdout
    *figures, code = output.split()
    assert int(code) == expected, command
    return np.array(figures, dtype=float)


def solve_and_check(day, dasec=DASEC, out="result"):
    return {
        "solve": measure(dasec, "solve", day / "session", "--out", day / out),
        "check": measure(dasec, "check", day / "session", day / "result"),
    }


def spread(ratios):
    return f"{median(ratios):.2f} ({min(ratios):.2f} to {max(ratios):.2f})"


def one_day(days, release):
    """Each day's figure is the median of its runs. Gives the seconds of the release's check."""

    def run(day):
        baseline = measure(sys.executable, BASELINE, day / "session", day / "baseline")
        return [baseline, *solve_and_check(day).values(), *solve_and_check(day, release, "release").values()]

    baseline, *others = np.median([[run(day) for day in days] for _ in range(REPEATS)], axis=0).transpose(1, 2, 0)
    rows = [["baseline", median(baseline[0]), round(baseline[1].max())]]
    for name, (ours, megabytes), (theirs, _) in zip(("solve", "check"), others[:2], others[2:], strict=True):
        ratios = spread(ours / baseline[0]), spread(ours / theirs), max(ours) / median(ours)
        rows.append([f"dasec {name}", median(ours), round(megabytes.max()), *ratios])
    headers = ["one day", "median s", "peak MB", "of the baseline", "of the release", "slowest of median"]
    print(tabulate(rows, headers, "github", ".2f"), end="\n\n")
    return median(others[3][0])


def failing_days(day, root, passing_s):
    session, rows = read_session(day / "session"), []
    one_ccp = replace(session, hubs=tuple(replace(hub, ccp="one") for hub in session.hubs))
    for name, result in {
        "all CCPs taken as one": api.solve(one_ccp),
        "euphemia-2024": api.solve(session, readings=["euphemia-2024"]),
        "the backup, stated as the default": replace(api.solve(session, method="backup"), method="default"),
    }.items():
        api.write_result(result, session, root / "failing")
        seconds = measure(DASEC, "check", day / "session", root / "failing", expected=1)[0]
        rows.append([name, seconds, seconds / passing_s])
    print(tabulate(rows, ["a failing day", "s", "of a passing check in the release"], "github", ".1f"), end="\n\n")


def ten_times_sdac(dice):
    """Ten copies in a ring, each joined to the next by a cNTC border. They share their CCPs."""
    whole = Market()
    for copy in range(10):
        market = sdac_market(dice)

        def each(things, *fields, copy=copy):
            return [replace(x, **{f: getattr(x, f) and f"{getattr(x, f)}/{copy}" for f in fields}) for x in things]

        whole.zones += [replace(zone, eic=None) for zone in each(market.zones, "id")]
        whole.borders += each(market.borders, "id", "from_zone", "to_zone", "ccr")
        whole.areas += [replace(area, eic=None) for area in each(market.areas, "id", "zone")]
        whole.area_borders += each(market.area_borders, "id", "from_area", "to_area", "border")
        whole.hubs += each(market.hubs, "id", "area")
        id, ends = f"ring/{copy}", (f"FR/{copy}", f"PL/{(copy + 1) % 10}")
        whole.borders.append(Border(id, *ends, "cntc", "ring", 1.0, 0.01))
        whole.area_borders.append(AreaBorder(id, *ends, id))
        whole.loss |= {id: (0.0, 0.0)} | {f"{border}/{copy}": loss for border, loss in market.loss.items()}
    whole.tariff_eur_mwh = dict.fromkeys(whole.loss, 0.0)
    whole.hub_lines = list(implied_hub_lines(whole.hubs, whole.area_borders))
    return market_day(dice, whole, Calendar(USUAL_DAY, 15, 96), FULL_SIZE, "Ten times SDAC")


def growth(day, large):
    write_session(ten_times_sdac(SeededDice(1)), large / "session")
    small, ten = solve_and_check(day), solve_and_check(large)
    rows = [[f"dasec {name}", ten[name][0], round(ten[name][1]), *(ten[name] / small[name])] for name in small]
    headers = ["ten times the map", "s", "peak MB", "times the time", "times the memory"]
    print(tabulate(rows, headers, "github", ".1f"), end="\n\n")


def many_cases(days, root, release):
    for day in days:
        for part in ("session", "result"):
            shutil.copytree(day / part, root / "cases" / day.name / part)
    baseline = f'"{sys.executable}" "{BASELINE}" {{session}} {{result}}'
    rows = []
    for name, repeats, *command in (
        (f"check --cases, {DAYS} days", 7, "check", "--cases", root / "cases"),
        ("certify --jobs 1", 1, "certify", "--jobs", "1", "--report"),
        ("certify --jobs 2, the baseline", 1, "certify", "--jobs", "2", "--calculator", baseline, "--report"),
    ):
        runs = [
            [
                measure(dasec, *command, *[root / f"report-{side}"] * (command[-1] == "--report"))[0]
                for side, dasec in enumerate((DASEC, release))
            ]
            for _ in range(repeats)
        ]
        ours, theirs = np.median(runs, axis=0)
        rows.append([name, ours, theirs, ours / theirs])
    print(tabulate(rows, ["many cases", "s", "s in the release", "of the release"], "github", ".2f"))


def main(release):
    print(f"{os.cpu_count()} cores, Python {sys.version.split()[0]}, {time.strftime('%Y-%m-%d')}\n")
    with TemporaryDirectory() as name:
        days = [Path(name, f"day-{seed}") for seed in range(1, DAYS + 1)]
        for seed, day in enumerate(days, 1):
            write_session(generate(seed, "sdac"), day / "session")
        failing_days(days[0], Path(name), one_day(days, release))
        growth(days[0], Path(name, "large"))
        many_cases(days, Path(name), release)


if __name__ == "__main__":
    main(*sys.argv[1:])
