"""Input past each limit is refused by a process that has little memory and time."""

import json
import re
import subprocess
import sys
import zipfile
from datetime import timedelta

from conformance.judge.documents.validate import validate_document
from tests.cim.documents import BE, FIXTURES, NL, exchange, fixture, midnight, period, publication, save, series

CAPPED = """
import contextlib, json, sys
with contextlib.suppress(ImportError, ValueError):  # Where the system has no such caps, only the timeout holds.
    import resource
    resource.setrlimit(resource.RLIMIT_CPU, (60, 60))
    resource.setrlimit(resource.RLIMIT_DATA, (500_000_000, 500_000_000))
from conformance.cli import main
for sys.argv[1:] in json.load(sys.stdin):
    try:
        main()
    except SystemExit as ended:
        print("exit", ended.code, file=sys.stderr)
"""
"""Runs several commands, since starting a process takes longer than a refusal."""
CLEAN = fixture("cim-valid-publication")
SESSION = FIXTURES / "7.1e-losses-at-the-receiving-end/session"


def long_period(steps):
    return period([1], 15, end=midnight() + timedelta(minutes=15 * steps))


def one_document(text):
    return lambda folder: ["cim", "validate", save(folder, a=text())]


def large_file(folder):
    with (folder / "a.xml").open("wb") as stream:
        stream.truncate(200_000_001)
    return ["cim", "validate", folder]


def many_files(folder):
    for number in range(20_001):
        (folder / f"{number}.xml").touch()
    return ["cim", "validate", folder]


def archive(members, megabytes=0, stated_size=None, method=zipfile.ZIP_DEFLATED):
    """Each member is so many megabytes of spaces, whatever the archive states."""

    def build(folder):
        with zipfile.ZipFile(folder / "a.zip", "w", method, compresslevel=1) as packed:
            for number in range(members):
                with packed.open(f"{number}.xml", "w") as stream:
                    stream.writelines([b" " * 1_000_000] * megabytes)
                packed.filelist[-1].file_size = stated_size or packed.filelist[-1].file_size
        return ["cim", "table", folder]

    return build


def result_of_many_values(folder):
    """Each document is within the limit, and together they are not."""
    document = publication("A09", series("A06", BE, NL, [long_period(200_000)]))
    return ["check", SESSION, save(folder, **{f"a{number:02}": document for number in range(11)})]


def result_of_many_rows(folder):
    text = fixture("cim-valid-schedule").replace("<curveType>A01", "<curveType>A03")
    return ["check", SESSION, save(folder, a=text.replace("2026-04-20T23:00Z", "2046-04-20T23:00Z"))]


REFUSALS = {
    "a.xml: .*200,000,000 bytes": large_file,
    "elements and attributes so far, and the limit is 5,000,000": one_document(
        lambda: CLEAN.replace("<Period>", "<Period>" + "<a/>" * 5_000_000)
    ),
    "series and periods so far, and the limit is 200,000": one_document(
        lambda: CLEAN.replace("<Period>", "<Period/>" * 200_000 + "<Period>")
    ),
    "would expand to 200,001 values, and the limit is 200,000": one_document(
        lambda: publication("A09", series("A06", BE, NL, [long_period(200_001)]))
    ),
    "a.xml: too large: 2,200,000 values so far, and the limit is 2,000,000": one_document(
        lambda: publication("A09", series("A06", BE, NL, [long_period(200_000)] * 5_000))
    ),
    "malformed XML: .*depth": one_document(lambda: CLEAN.replace("<Period>", "<a>" * 100_000 + "<Period>")),
    "malformed XML: .*[Tt]ext node": one_document(lambda: publication("A09", exchange(BE, NL, ["1" * 11_000_000]))),
    "a10.xml: too large: 2,200,000 values so far": result_of_many_values,
    "limit of 250,000 values that have no place in the session": result_of_many_rows,
    "20,001 files, and the limit is 20,000": many_files,
    "too large: 20,001 files": archive(20_001, method=zipfile.ZIP_STORED),
    "0.xml: .*limit of 200,000,000 bytes when unpacked": archive(1, stated_size=200_000_001),
    "a.zip: .*limit of 2,000,000,000 bytes when unpacked": archive(11, stated_size=200_000_000),
    "the zip archive is damaged.*Bad CRC": archive(1, megabytes=501, stated_size=1_000),
    "another method than deflate": archive(1, method=zipfile.ZIP_BZIP2),
}


def test_input_past_each_limit_is_refused(tmp_path_factory):
    commands = [list(map(str, build(tmp_path_factory.mktemp("limit")))) for build in REFUSALS.values()]
    run = subprocess.run(
        [sys.executable, "-c", CAPPED], input=json.dumps(commands), capture_output=True, text=True, timeout=600
    )
    assert (run.returncode, run.stdout) == (0, ""), run.stderr
    endings = re.findall(r"(.*?)^exit (\d)", run.stderr, re.DOTALL | re.MULTILINE)
    for message, (said, code) in zip(REFUSALS, endings, strict=True):
        assert code == "2", said
        assert re.search(message, said), said


def test_only_the_first_findings_of_a_rule_are_kept(tmp_path):
    save(tmp_path, a=publication("A09", exchange(BE, NL, range(-1_500, 0), minutes=15)))
    outcome = validate_document(tmp_path / "a.xml", None)["cim-sign"]
    assert (len(outcome.findings), outcome.reason) == (1_000, "only the first 1,000 of 1,500 findings are listed")
