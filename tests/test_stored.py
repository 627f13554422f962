"""What a release stored opens in every later one. The files in tests/stored are never rewritten."""

import json

import pytest

from conformance import api
from conformance.campaign.waivers import read_waivers
from conformance.record.store import json_codec
from tests.support import ROOT, record

STORED = ROOT / "tests/stored/format-1"
REPORTS = [*sorted(path.parent for path in STORED.parent.glob("*/*/report.json")), ROOT / "reports/specimen"]


def contains(whole, part):
    if isinstance(part, dict):
        return all(contains(whole[key], value) for key, value in part.items())
    if isinstance(part, list):
        return all(contains(*pair) for pair in zip(whole, part, strict=True))
    return whole == part


@pytest.mark.parametrize("report", REPORTS, ids=lambda path: path.relative_to(ROOT).as_posix())
def test_a_report_opens_whole_and_its_sessions_and_results_get_the_same_verdicts(dasec, report):
    assert contains(json.loads(json_codec(api.Report).dump_json(api.load_report(report))), record(report))
    run = dasec("verify", report)
    assert run.code == 0, run.out


def test_waivers_open():
    [waiver] = read_waivers(STORED / "waivers.toml", ["5.3c-thermal-split"])
    assert (waiver.rule, waiver.case, waiver.expires) == ("5.3c-thermal-split", "5.3c-thermal-split", "2999-12-31")
