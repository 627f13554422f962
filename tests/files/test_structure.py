"""Sessions whose tables are each well formed, but do not fit together."""

import pytest

from tests.files.sample import FILES, TABLES, edit, refusals, save

AREA_BORDERS, HUBS, HUB_LINES = "session/area_borders.csv", "session/hubs.csv", "session/hub_lines.csv"


def without_rows(*words):
    """Every row that has one of these cells is left out."""
    rows = {name: FILES[name].splitlines() for name in TABLES}
    return {name: "".join(f"{r}\n" for r in rows[name] if set(words).isdisjoint(r.split(","))) for name in TABLES}


def renamed(old, new):
    return {name: FILES[name].replace(old, new) for name in TABLES}


SECOND_HUB = {
    HUBS: FILES[HUBS] + "B.X,B,X,CX\n",
    "session/net_positions.csv": FILES["session/net_positions.csv"] + "hub,B.X,1,0\nhub,B.X,2,0\n",
}
CASES = [
    (
        edit("session/line_sets.csv", "S,AB", "AB,AB"),
        ["line_sets.csv, row 2: 'AB' is a border's id too, so its limits are ambiguous"],
    ),
    (renamed("A2", "Zürich"), ["areas.csv, row 3: the id 'Zürich' is taken by the zone that is one area of that name"]),
    (
        renamed("BA2", "BZ"),
        [
            "area_borders.csv, row 4: the id 'BZ' is taken by the border that is one area border of that name",
            "hub_lines.csv, row 4: joins the areas 'A2' and 'B', but its area_border 'BZ' does not",
        ],
    ),
    (
        edit(AREA_BORDERS, "A1,A2,", "A1,A2,AB"),
        ["area_borders.csv, row 2: lies inside zone 'A', so its border must be blank"],
    ),
    (
        edit(AREA_BORDERS, "B,AB", "B,"),
        ["area_borders.csv, row 3: joins the zones 'A' and 'B', so it needs its border"],
    ),
    (
        edit(HUB_LINES, "B.Y,A1B", "B.Y,BA2"),
        ["hub_lines.csv, row 3: joins the areas 'A1' and 'B', but its area_border 'BA2' does not"],
    ),
    (
        edit(HUB_LINES, "BZ\n", "BZ\nZ.Y,B.Y,BZ\n"),
        ["hub_lines.csv, row 6: repeats row 5: a hub line runs both ways"],
    ),
    (
        edit(AREA_BORDERS, "10,0.25", "10,"),
        ["area_borders.csv, row 2: lies inside a zone, so it needs linear_cost and quadratic_cost"],
    ),
    (
        edit(AREA_BORDERS, "3000", ""),
        ["area_borders.csv, row 3: shares border 'AB' with others, so it needs thermal_mw"],
    ),
    (
        {AREA_BORDERS: FILES[AREA_BORDERS].replace("3000", "0").replace("1000", "0")},
        [f"area_borders.csv, row {row}: thermal_mw adds up to zero over border 'AB'" for row in (3, 4)],
    ),
    (without_rows("Z.Y"), ["hubs.csv: zone 'Zürich' has no hub. Every zone needs one, a virtual zone too"]),
    (
        without_rows("A2.X"),
        [
            f"net_positions.csv, row {row}, column net_position_mw: "
            "area 'A2' has no hub, so its net position must be zero"
            for row in (10, 11)
        ],
    ),
    (without_rows("A1B", "BA2"), ["area_borders.csv: border 'AB' has no area border between areas with a hub"]),
    (without_rows("A1A2"), ["area_borders.csv: the areas 'A1' and 'A2' are not connected inside zone 'A'"]),
    (edit(HUB_LINES, "B.Y,Z.Y,BZ\n", ""), ["hub_lines.csv: area border 'BZ' has no hub line"]),
    (SECOND_HUB, ["hub_lines.csv: the hubs 'B.X' and 'B.Y' are not connected inside area 'B'"]),
]


@pytest.mark.parametrize(("changes", "messages"), CASES, ids=[messages[0] for _, messages in CASES])
def test_flaw(tmp_path, changes, messages):
    assert refusals(save(tmp_path, changes)) == [f"session/{message}" for message in messages]
