"""How much input is read. A full SDAC day has 73 hubs, some 350 hub lines and under 100,000 rows in a table."""

FILE_BYTES = 128_000_000
UNPACKED_BYTES = 256_000_000
ARCHIVE_BYTES = 2_000_000_000
"""Of all that is in a zip archive, unpacked."""
ARCHIVE_FILES = 100_000
ARCHIVE_DEPTH = 3
FOLDER_DEPTH = 32
"""Inside an archive."""
TOML_BYTES = 256_000
TOML_LINE_CHARACTERS = 10_000
ROWS = 3_000_000
COLUMNS = 16_384
VALUES = 25_000_000
"""Cells in one table."""
NODES = 5_000
"""At each level."""
LINES = 50_000
"""At each level, the implied ones included."""
STRAY_ROWS = 250_000
BAD_ROWS = 50_000
"""In one table. With more, they are no longer told apart."""
ID_CHARACTERS = 200
MAGNITUDE = 1e12
"""No sum or square of such numbers overflows."""


def too_many(things: str, limit: int) -> str:
    return f"has more than the limit of {limit:,} {things}"
