"""A mistake that makes many rules fail is named before its symptoms."""

import numpy as np
import pytest

from conformance import api
from tests.support import FIXTURES, TRIANGLE, flows, read_case, with_flows


@pytest.mark.parametrize(
    ("trouble", "words"), [("mtu-from-zero", "counted from 0"), ("backup-before-go-live", "no backup method on 2025-")]
)
def test_the_first_line_has_the_cause(dasec, shared, trouble, words):
    run = dasec("check", shared / "troubles" / trouble / "session", shared / "troubles" / trouble / "result")
    assert run.code == 1
    assert words in run.out.splitlines()[0]


@pytest.mark.parametrize(
    ("mistake", "words"),
    [
        (lambda mw: mw[..., ::-1], "the wrong way"),
        (lambda mw: mw * 1000, "in kW"),
        (lambda mw: np.roll(mw, 1, axis=0), "minutes late"),
        (lambda mw: np.roll(mw, -1, axis=0), "minutes early"),
    ],
)
def test_another_convention_is_recognised(mistake, words):
    session, result = read_case(FIXTURES / "7.1d-autumn-day-of-100-mtus")
    [cause] = api.judge(session, with_flows(session, result, zone=mistake(flows(result)["zone"]))).causes
    assert words in cause


def test_ids_in_another_letter_case_are_recognised(tmp_path):
    (tmp_path / "result.toml").write_text("format = 1\n")
    (tmp_path / "exchanges.csv").write_text((TRIANGLE / "result/exchanges.csv").read_text().lower())
    [case] = api.check(TRIANGLE / "session", tmp_path).cases
    assert "the result has a where the session has A" in case.causes[0]


def test_an_ordinary_failure_has_no_cause():
    assert api.judge(*read_case(TRIANGLE, "wrong/linear-cost-dropped")).causes == ()
