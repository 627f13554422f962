"""Times whole processes, side by side with baseline.py. Install dasec from a wheel first, so that it has bytecode."""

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

from conformance.files.write import write_session
from conformance.generate import USUAL_DAY, generate
from conformance.generate.day import FULL_SIZE, Calendar, market_day
from conformance.generate.dice import SeededDice
from conformance.generate.market import Market
from conformance.generate.sdac import sdac_market
from reference_solver.topology import AreaBorder, Border, implied_hub_lines

DASEC = str(Path(sys.executable).with_name("dasec"))
BASELINE = str(Path(__file__).with_name("baseline.py"))
DAYS, REPEATS = 5, 3
# A child's peak memory starts from its parent's, so a small process stands between.
PEAK = (
    "import resource, subprocess, sys, time; start = time.perf_counter(); "
    "subprocess.run(sys.argv[1:], check=True, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL); "
    "print(time.perf_counter() - start, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1024)"
)


def measure(*command):
    """Seconds and peak MB. The command must exit 0, so every result that is timed also conforms."""
    output = subprocess.run([sys.executable, "-c", PEAK, *command], check=True, stdout=subprocess.PIPE).stdout
    return np.array(output.split(), dtype=float)


def solve_and_check(day):
    return {
        "dasec solve": measure(DASEC, "solve", day / "session", "--out", day / "result"),
        "dasec check": measure(DASEC, "check", day / "session", day / "result"),
    }


def one_day(days):
    runs = [
        {"baseline": measure(sys.executable, BASELINE, day / "session", day / "baseline"), **solve_and_check(day)}
        for _ in range(REPEATS)
        for day in days
    ]
    rows = []
    for name in runs[0]:
        ratios = [run[name][0] / run["baseline"][0] for run in runs]
        seconds, megabytes = np.array([run[name] for run in runs]).T
        rows.append([name, median(seconds), median(ratios), max(ratios), round(megabytes.max())])
    rows.append(["dasec --help", median(measure(DASEC, "--help")[0] for _ in range(9))])
    print(tabulate(rows, ["one day", "median s", "of baseline", "at worst", "peak MB"], "github", ".2f"), end="\n\n")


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
    rows = [[name, ten[name][0], round(ten[name][1]), *(ten[name] / small[name])] for name in small]
    headers = ["ten times the map", "s", "peak MB", "times the time", "times the memory"]
    print(tabulate(rows, headers, "github", ".1f"), end="\n\n")


def many_days(days, root):
    rows = []
    for count, jobs in ((10, 1), (100, 1), (100, 2)):
        for number in range(count):
            shutil.copytree(days[number % len(days)], root / str(count) / str(number), dirs_exist_ok=True)
        seconds, megabytes = measure(DASEC, "check", "--cases", root / str(count), "--jobs", str(jobs))
        rows.append([f"{count} days, --jobs {jobs}", seconds, round(megabytes)])
    seconds, megabytes = measure(DASEC, "certify", "--report", root / "report")
    rows.append(["dasec certify", seconds, round(megabytes)])
    print(tabulate(rows, ["many cases", "s", "peak MB of one process"], "github", ".1f"))


def main():
    print(f"{os.cpu_count()} cores, Python {sys.version.split()[0]}, {time.strftime('%Y-%m-%d')}\n")
    with TemporaryDirectory() as name:
        days = [Path(name, f"day-{seed}") for seed in range(1, DAYS + 1)]
        for seed, day in enumerate(days, 1):
            write_session(generate(seed, "sdac"), day / "session")
        one_day(days)
        growth(days[0], Path(name, "large"))
        many_days(days, Path(name))


if __name__ == "__main__":
    main()
