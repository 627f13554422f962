"""Documents on which an earlier release went wrong."""

import shutil
from pathlib import Path

import pytest

from tests.cim.documents import flows
from tests.published.support import checked, session_of

IMPORT = ["cim", "import", "in", "--map", "map", "--day", "2026-04-21", "--out", "out"]


@pytest.fixture
def trouble(shared):
    return lambda name: shutil.copytree(
        shared / "troubles" / name, ".", copy_function=shutil.copyfile, dirs_exist_ok=True
    )


def test_the_two_directions_are_netted(dasec, trouble):
    trouble("both-ways")
    assert dasec(*IMPORT).code == 0
    assert flows(Path("out/result")) == {("SI", "HR", mtu): 350 for mtu in range(1, 97)}
    assert checked()[0] != "does_not_conform"


def test_long_term_nominations_are_a_possible_cause_until_the_map_states_them(dasec, trouble):
    trouble("long-term-over-capacity")
    assert dasec(*IMPORT).code == 0
    capacity = checked()[1]["4.11-capacity"]
    assert (capacity.verdict, "long-term nominations" in capacity.reason) == ("fail", True)
    header, row = Path("map/borders.csv").read_text().splitlines()
    Path("map/borders.csv").write_text(f"{header},long_term\n{row},yes\n")
    assert dasec(*IMPORT).code == 0
    assert checked()[0] != "does_not_conform"


def test_a_negative_capacity_forces_a_flow(dasec, trouble):
    trouble("negative-capacity")
    assert dasec(*IMPORT).code == 0
    assert set(session_of().limits.forward_mw.ravel()) == {-100}
    assert checked()[0] == "conforms"


def test_a_stray_price_makes_no_price_required(dasec, trouble):
    trouble("stray-price")
    run = dasec(*IMPORT)
    assert (run.code, session_of().provenance.unpriced) == (0, ("BE", "NL"))
    assert "price_other_zone_other_day.xml" in run.err


def test_the_other_end_of_a_net_position_may_be_core(dasec, trouble):
    trouble("net-position-core-eic")
    assert dasec(*IMPORT, "--published-net-positions").code == 0
    assert (session_of().provenance.summed, checked()[1]["4.10-zone-balance"].verdict) == ((), "pass")


@pytest.mark.parametrize("files", [["in"], ["in/a", "in/b"], ["in/a/BE_NL.xml", "in/b/BE_NL.xml", "in/a/NL_BE.xml"]])
def test_files_of_one_name_are_told_apart_by_their_folders(dasec, trouble, files):
    trouble("same-file-name")
    run = dasec(*IMPORT[:2], *files, *IMPORT[3:], "--last-day", "2026-04-23")
    assert (run.code, "a/BE_NL.xml" in run.err, "b/BE_NL.xml" in run.err) == (2, True, True)


def test_the_one_bad_point_is_named_and_the_other_is_not_stretched_over_it(dasec, trouble):
    trouble("thousands-comma")
    run = dasec("cim", "table", "in/BE_NL.xml")
    assert "line 24, series 1: left out 1 of 2 points: a position, '1,000'" in run.err
    assert [(row["start"], row["value"]) for row in run.rows] == [("2026-03-31T22:00Z", "100")]


@pytest.mark.parametrize(("role", "code"), [("A04", 0), ("A11", 0), ("A49", 0), ("A13", 1)])
def test_a_schedule_may_go_to_those_whom_article_7_1_names(dasec, trouble, role, code):
    trouble("addressed-to-a-tso")
    Path("to.xml").write_text(Path("schedule.xml").read_text().replace("type>A04<", f"type>{role}<"))
    assert dasec("cim", "validate", "to.xml").code == code
