"""Each refusal of session.toml and result.toml, with its whole message."""

import pytest

from tests.files.sample import edit, refusals, save

DAY, MOMENT = "2026-04-21", "2026-04-20T12:55:00+02:00"
NEWER = "key format: 2 is newer than this release reads, which is format 1. Update dasec"

SESSION = [
    ("format = 1", "format = 2\nhorizon = 7", NEWER),
    ("format = 1", "format = 0", "key format: 0 must be 1"),
    ("format = 1", "", "key format: is missing"),
    (
        DAY,
        "03/04/2026",
        "key delivery_day: '03/04/2026' is ambiguous: the day or the month may come first. "
        "Write 2026-04-03 or 2026-03-04",
    ),
    (DAY, "30.02.2026", "key delivery_day: '30.02.2026' is not a day of the calendar"),
    (DAY, "21.04.26", "key delivery_day: '21.04.26' is not a date such as 2026-04-21 or 21.04.2026"),
    (DAY, "9999-12-31", "key delivery_day: '9999-12-31' is not between the years 1990 and 2999"),
    ("mtu_minutes = 15", "mtu_minutes = 20", "key mtu_minutes: 20 must be 15, 30 or 60"),
    ("mtus = 2", "mtus = 97", "key mtus: 97 is more than the day's 96 MTUs"),
    ("mtus = 2", "mtus = 0", "key mtus: 0 must be a whole number from 1 to 100"),
    ("mtus = 2", "mtus = 2\nMTUS = 2", "key MTUS: is given twice"),
    ("alpha = 0.002", "", "key alpha: is missing, and a session with hubs needs it"),
    ("0.002", "nan", "key alpha: 'nan' is not a number"),
    ("0.05", "5", "key tolerance_mw: 5 must be from 0.01 to 1"),
    ("90", "inf", "key time_limit_s: 'inf' is not a finite number"),
    ("90", "-1", "key time_limit_s: -1 must be 0 or more"),
    ("90", "true", "key time_limit_s: 'True' is not a number"),
    ("true", "perhaps", "key delayed: 'perhaps' is not true or false"),
    ('"5"', '"Art. 5"', """key scope: 'Art. 5' is not an article or a paragraph, such as "4", "4.10" or "5.3b\""""),
    ('"Every table"', "[]", "key description: must be text in quotation marks"),
    ("time_limit_s", "timelimit", "key timelimit: is unknown; did you mean time_limit_s?"),
    ("delivery_day", "delivery_date", "key delivery_date: is unknown; did you mean delivery_day?"),
    (
        "delayed",
        "owner",
        "key owner: is unknown. The keys are format, delivery_day, mtu_minutes, mtus, alpha, tolerance_mw, "
        "time_limit_s, delayed, scope, description, provenance",
    ),
    ("mtus = 2", "mtus 2", "line 4: is not valid TOML: Expected '=' after a key in a key/value pair"),
]
RESULT = [
    ("format = 1", "format = 2", NEWER),
    ("method", "metod", "key metod: is unknown; did you mean method?"),
    (
        MOMENT,
        MOMENT.removesuffix("+02:00"),
        "key notified_at: '2026-04-20 12:55:00' is ambiguous without its offset from UTC, such as +02:00 or Z",
    ),
    (MOMENT, "noon", f"key notified_at: 'noon' is not a date and time such as {MOMENT}"),
]
CASES = [("session/session.toml", *case) for case in SESSION] + [("result/result.toml", *case) for case in RESULT]


@pytest.mark.parametrize(("name", "old", "new", "message"), CASES, ids=[case[-1] for case in CASES])
def test_fault_in_the_settings(tmp_path, name, old, new, message):
    assert refusals(save(tmp_path, edit(name, old, new))) == [f"{name}, {message}"]


def test_values_nested_without_end(tmp_path):
    changes = edit("session/session.toml", "description", "description" + ".a" * 2000)
    assert refusals(save(tmp_path, changes)) == [
        "session/session.toml: is not valid TOML: its values are nested too deeply"
    ]
