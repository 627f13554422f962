"""Each limit that docs/formats.md states, passed by a little or by far, in a process with capped memory and time."""

import gzip
import io
import json
import os
import subprocess
import sys
import zipfile

from tests.files.sample import FILES, ROOT, edit, read, save, zipped

TOML, PRICES, EXCHANGES = "session/session.toml", "session/prices.csv", "result/exchanges.csv"
HUBS, AREAS, AREA_BORDERS = "session/hubs.csv", "session/areas.csv", "session/area_borders.csv"
LIMIT = "has more than the limit of"


def more(name, row, count):
    return {name: FILES[name] + "".join(map(f"{row}\n".format, range(count)))}


def as_workbook(piece, count):
    data = io.BytesIO()
    archive = zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED, compresslevel=1)
    with archive, archive.open("xl/worksheets/sheet1.xml", "w") as sheet:
        for _ in range(count):
            sheet.write(piece)
    return {PRICES: None, "session/prices.xlsx": data.getvalue()}


def cases():
    """The changes to the sample, and the first message."""
    yield {PRICES: bytes(128_000_001)}, f"{PRICES}: {LIMIT} 128,000,000 bytes"
    yield as_workbook(bytes(1_000_000), 257), f"session/prices.xlsx: {LIMIT} 256,000,000 bytes when unpacked"
    yield (
        {PRICES: None, f"{PRICES}.gz": gzip.compress(bytes(1_000_000)) * 2_000},
        f"{PRICES}.gz: {LIMIT} 128,000,000 bytes when unpacked",
    )
    yield (
        {PRICES: None, "session/prices.zip": zipped({"prices.csv": bytes(128_000_001)})},
        f"session/prices.zip/prices.csv: {LIMIT} 128,000,000 bytes when unpacked",
    )
    yield {TOML: FILES[TOML] + "#\n" * 128_000}, f"{TOML}: {LIMIT} 256,000 bytes"
    yield {TOML: "a" + ".a" * 100_000 + " = 1"}, f"{TOML}: {LIMIT} 10,000 characters in a line"
    yield {EXCHANGES: FILES[EXCHANGES] + "x\n" * 3_000_000}, f"{EXCHANGES}: {LIMIT} 3,000,000 rows"
    yield as_workbook(b"<row/>" * 100_000, 31), f"session/prices.xlsx: {LIMIT} 3,000,000 rows"
    yield edit(PRICES, "\n", "," * 16_382 + "\n"), f"{PRICES}: {LIMIT} 16,384 columns"
    yield {PRICES: FILES[PRICES] + "," * 25_000_000}, f"{PRICES}: {LIMIT} 25,000,000 values"
    yield as_workbook(b"<c/>" * 1_000_000, 26), f"session/prices.xlsx: {LIMIT} 25,000,000 values"
    for name in ("zones", "areas", "hubs"):
        file = f"session/{name}.csv"
        yield more(file, "N{}", 5_000), f"{file}: {LIMIT} 5,000 rows for this table"
    for name in ("borders", "area_borders", "hub_lines", "line_sets"):
        file = f"session/{name}.csv"
        yield more(file, "L{}", 50_000), f"{file}: {LIMIT} 50,000 rows for this table"
    yield more(AREAS, "N{},A,", 4_998), f"{AREAS}: {LIMIT} 5,000 areas, counting the implied ones"
    yield (
        more(AREA_BORDERS, "L{},A1,A2,,,1,1", 49_997),
        f"{AREA_BORDERS}: {LIMIT} 50,000 area borders, counting the implied ones",
    )
    yield (
        more(HUBS, "H{},B,Y,CY", 4_996) | {"session/hub_lines.csv": None},
        f"{HUBS}: {LIMIT} 50,000 implied hub lines",
    )
    yield (
        more(EXCHANGES, "hub,,X,Y,1,0,0", 250_001),
        f"result: {LIMIT} 250,000 rows that have no place in the session",
    )
    yield edit(EXCHANGES, "AB", "x" * 201), f"{EXCHANGES}, row 2, column line: '{'x' * 57}...' {LIMIT} 200 characters"
    yield (
        edit(EXCHANGES, "A,2,", "A,2e12,"),
        f"{EXCHANGES}, row 3, column mtu: '2e12' is beyond the limit of 1e+12 for a number",
    )


def test_past_each_limit(tmp_path):
    expected = {str(save(tmp_path / str(n), changes)): message for n, (changes, message) in enumerate(cases())}
    # Each thread of the numerical libraries would reserve memory of its own.
    environment = os.environ | {"OPENBLAS_NUM_THREADS": "1"}
    command = [sys.executable, "-m", "tests.files.capped", *expected]
    run = subprocess.run(command, cwd=ROOT, env=environment, capture_output=True, text=True, timeout=600)
    assert [json.loads(line)[0] for line in run.stdout.splitlines()] == list(expected.values()), run.stderr
    for table in tmp_path.rglob("*.csv"):  # pytest keeps the folders of its last runs.
        table.unlink()


def test_just_within_the_small_limits(tmp_path):
    changes = edit(PRICES, "\n", "," * 16_381 + "\n") | edit("session/borders.csv", "Core,60", f"{'x' * 200},1e12")
    session, _ = read(save(tmp_path, changes | {TOML: FILES[TOML] + "#" * 10_000}))
    assert (session.borders[0].ccr, session.borders[0].linear_cost) == ("x" * 200, 1e12)
