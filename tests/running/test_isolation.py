"""dasec and the calculator leave each other alone."""

import os
import shlex
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from types import SimpleNamespace

import highspy
import numpy as np
import pytest
from scipy.sparse import coo_array

from conformance import api
from conformance.campaign.calculator import calculator_from
from reference_solver.solvers import size
from tests import adapters
from tests.running import forking
from tests.support import FIXTURES, TRIANGLE

PYTHON = shlex.quote(sys.executable)
HUBS = FIXTURES / "6.3-useful-loop"


def own_highs():
    solver = highspy.Highs()
    solver.setOptionValue("output_flag", False)
    solver.setOptionValue("threads", 2)
    solver.addVar(1, 2)
    solver.changeColCost(0, 1)
    solver.run()
    assert solver.getModelStatus() == highspy.HighsModelStatus.kOptimal


def solve_and_judge():
    session = api.read_session(HUBS / "session")
    assert api.judge(session, api.solve(session)).verdict == "conforms"


@pytest.mark.parametrize("steps", [(own_highs, solve_and_judge, own_highs), (solve_and_judge, own_highs)])
def test_the_api_and_the_users_own_highs_take_turns(steps):
    with ThreadPoolExecutor(1) as fresh:
        for step in steps:
            fresh.submit(step).result()


@forking
def test_a_calculator_may_run_highs_on_its_own_threads(short_campaign):
    assert api.certify(lambda *folders: (own_highs(), adapters.calculate(*folders)), examples=0).verdict == "conforms"


@pytest.mark.parametrize("threads", [None, "3"])
@pytest.mark.parametrize("calculator", ["probe:calculate", f"{PYTHON} probe.py {{session}} {{result}}"])
def test_a_calculator_has_the_users_settings_and_changes_none_of_ours(tmp_path, calculator, threads):
    (tmp_path / "probe.py").write_text(
        "import gc, os, shutil, sys\n"
        "sys.modules['json'] = sys.modules['conformance.cli.finish'] = None\n"
        "def calculate(session, result):\n"
        f"    assert os.environ.get('OPENBLAS_NUM_THREADS') == {threads!r} and gc.get_threshold()[0] < 10_000\n"
        "    assert 'SPARK_LOCAL_IP' not in os.environ\n"
        f"    shutil.copytree({str(TRIANGLE / 'result')!r}, result, dirs_exist_ok=True)\n"
        "if __name__ == '__main__': calculate(*sys.argv[1:])\n"
    )
    environment = os.environ | {"OPENBLAS_NUM_THREADS": threads, "SPARK_LOCAL_IP": None}
    environment = {k: v for k, v in environment.items() if v is not None}
    command = [sys.executable, "-m", "conformance", "replay", TRIANGLE, "--calculator", calculator]
    run = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True)
    assert run.returncode == 0, run.stdout + run.stderr


@pytest.mark.skipif(sys.platform == "win32", reason="it is a shell script")
def test_a_calculator_can_neither_spoil_its_log_nor_fill_the_disk_with_it(tmp_path):
    (result := tmp_path / "run/result").mkdir(parents=True)
    script = "head -c 50000000 /dev/zero >&2; echo one >&2; rm -r $0/../*; echo two >/dev/stderr; test ! -f /dev/stderr"
    run = calculator_from(f"sh -c '{script}' {{result}} {{session}}").run(tmp_path, result, 60)
    assert (run.exit_code, len(run.stderr), run.stderr[-8:]) == (0, 4003, "one\ntwo\n")


@pytest.mark.parametrize(("error", "code"), [(api.BadInput(), 2), (api.Unsolvable("no"), 2), (ValueError("no"), 1)])
def test_a_function_refuses_by_raising(tmp_path, error, code):
    assert calculator_from(partial(adapters.raises, error)).run(tmp_path, tmp_path / "result", 60).exit_code == code


@pytest.mark.parametrize("platform", ["linux", "win32"])
def test_a_path_finds_its_exe(tmp_path, monkeypatch, platform):
    monkeypatch.chdir(tmp_path)
    Path("adapter.exe").touch(0o755)
    monkeypatch.setenv("PATHEXT", ".COM;.EXE")
    monkeypatch.setattr("conformance.campaign.calculator.sys", SimpleNamespace(platform=platform))
    assert calculator_from("./adapter {session} {result}").call[0] == "./adapter.exe"


def test_beyond_the_solvers_limit_solve_refuses_and_optimality_is_inconclusive(dasec, tmp_path, monkeypatch):
    monkeypatch.setattr(size, "MOST_VARIABLES", 3)
    run = dasec("solve", HUBS / "session", "--out", tmp_path / "result")
    assert run.code == 2
    assert "the solvers' limit is 3" in run.err
    assert dasec("check", HUBS / "session", HUBS / "result").code == 3


def test_no_row_or_column_that_piqp_orders_can_overflow():
    """With 500,000 rows and columns, 4,295 entries can overflow, and more than 7,071 are set aside."""
    lengths = [4000, 5000, 7071, 8000]
    first = np.repeat(np.arange(len(lengths)), lengths)
    second = np.concatenate([np.arange(250_000 - length, 250_000) for length in lengths])
    matrix = coo_array((np.ones(2 * len(first)), (np.r_[first, second], np.r_[second, first])), (250_000, 250_000))
    safe = size.safe_to_order(matrix.tocsc())
    assert not (safe - matrix).count_nonzero()
    for counts in (np.diff(safe.indptr), np.diff(safe.tocsr().indptr)):
        assert not np.any((counts >= 4295) & (counts <= 7071))


def test_a_hundred_hubs_in_one_area_are_refused(dasec, shared, tmp_path):
    subprocess.run([sys.executable, shared / "troubles/many-hubs-segfault/make.py", "100"], cwd=tmp_path, check=True)
    run = dasec("solve", tmp_path / "session", "--out", tmp_path / "out")
    assert run.code == 2
    assert "the solvers' limit is 750,000" in run.err
