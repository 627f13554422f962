"""`dasec fit`."""

import re
from dataclasses import replace
from pathlib import Path

import pytest

from conformance import api
from conformance.files.write import write_result, write_session
from tests.cim.documents import rows
from tests.published.support import TRIANGLE, checked, frame, importing, own_map, table


def triangle(dasec, direct_mw, around_mw, out):
    """The direct route is as dear as the other if ratio + 2 * direct = 2 * (ratio + 2 * around)."""
    own_map("BE,NL,flow_based", "BE,FR,flow_based", "FR,NL,flow_based")
    columns = TRIANGLE | {"BE_NL": direct_mw, "BE_FR": around_mw, "FR_NL": around_mw}
    assert importing(dasec, "--exchanges", table("x.csv", columns, minutes=60), map="map", out=out).code == 0


def ratios(folder="fitted"):
    borders = [row for row in rows(Path(folder, "borders.csv")) if not float(row["loss"])]
    return {row["ccr"]: float(row["linear_cost"]) / float(row["quadratic_cost"]) for row in borders}


def test_the_ratio_of_most_mtus_wins_and_the_rest_is_named(dasec):
    triangle(dasec, [400, 600], [100, 200], "days/first")
    triangle(dasec, [400] * 20 + [0] * 4, [100] * 20 + [500] * 4, "days/second")
    run = dasec("fit", "--cases", "days", "--out", "fitted")
    assert (run.code, ratios()) == (0, {"R": 400})
    # Each of the three exchanges may be 0.5 MW off, and counts twice.
    assert "equally well: 397 to 403\n  Explained: 91.6%, 44 of the 48 MTUs" in run.out
    assert "days:\n    second: 4 MTUs, by up to 400 MW\n" in run.out
    assert "BE-NL: 4 MTUs, by up to 400 MW" in run.out

    frame(TRIANGLE | {"BE_NL": 400}).to_csv("x.csv")
    assert importing(dasec, "--exchanges", "x.csv", map="fitted").code == 0
    verdict, rules = checked()
    assert (verdict, rules["4.6-shortest-path"].decided) == ("conforms", 0)


@pytest.mark.parametrize(
    ("direct_mw", "around_mw", "said"),
    [(500, 0, "well: 997 or more"), (0, 0, "the data cannot tell. Any ratio"), (0, 500, "no one ratio explains any")],
)
def test_it_claims_no_more_than_the_routes_show(dasec, direct_mw, around_mw, said):
    triangle(dasec, direct_mw, around_mw, "day")
    assert said in dasec("fit", "--cases", "day", "--out", "fitted").out


def test_a_single_route_tells_nothing(dasec):
    assert importing(dasec, "--exchanges", table("x.csv", {"BE_NL": 5, "NL_BE": 0})).code == 0
    run = dasec("fit", "--cases", "out", "--out", "fitted")
    assert (run.code, "Core: the data cannot tell, since no route was ever open" in run.out) == (0, True)


def test_it_recovers_the_hidden_ratios_of_a_generated_day(dasec):
    assert dasec("generate", "--size", "sdac", "--seed", 1, "--out", "made").code == 0
    session = api.read_session("made")
    positions = {**session.net_position_mw, "hub": session.net_position_mw["hub"][:, :0]}
    session = replace(session, hubs=(), hub_lines=(), net_position_mw=positions)
    hidden = {"Core": 700.0, "Nordic": 150.0}

    def with_ratios(ratio_of):
        borders = (replace(b, linear_cost=ratio_of(b.ccr) / 100, quadratic_cost=0.01) for b in session.borders)
        return replace(session, borders=tuple(borders))

    for method in ("default", "backup"):
        result = api.solve(with_ratios(lambda ccr: hidden.get(ccr, 0)), method=method, tick_mw=0.1)
        write_session(with_ratios(lambda _: 0), Path("days", method, "session"))
        write_result(replace(result, method=None), session, Path("days", method, "result"))
    run = dasec("fit", "--cases", "days", "--out", "fitted")
    assert {ccr: ratios()[ccr] for ccr in hidden} == hidden
    assert set(re.findall(r"    (default|backup): ", run.out)) == {"backup"}
    assert importing(dasec, "--exchanges", table("x.csv", {"SE3_SE4": 5, "SE4_SE3": 0}), map="fitted").code == 0


def test_it_says_what_a_purely_linear_cost_would_explain(dasec):
    """Both routes have two borders. In every other hour they are used unequally, which no quadratic cost allows."""
    one, other = [100, 150], [100, 50]
    loop = {"BE_FR": one, "FR_DE": one, "BE_NL": other, "NL_DE": other}
    loop |= {f"{name[3:]}_{name[:2]}": 0 for name in loop}
    borders = [
        f"{name.replace('_', ',')},flow_based" for name in ("BE_FR", "FR_DE", "BE_NL", "NL_DE", "DE_AT", "AT_FR")
    ]
    loop |= dict.fromkeys(("DE_AT", "AT_DE", "AT_FR", "FR_AT"), 0)
    assert importing(dasec, "--exchanges", table("x.csv", loop, minutes=60), map=own_map(*borders)).code == 0
    run = dasec("fit", "--cases", "out", "--out", "fitted")
    assert "12 of the 24 MTUs" in run.out
    assert "A quadratic cost of 0 would explain 24" in run.out
