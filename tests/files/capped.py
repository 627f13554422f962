"""Read the session and result in each folder under a cap on memory and processor time, and print the refusals."""

import json
import sys
from contextlib import suppress
from pathlib import Path

from tests.files.sample import refusals

MEMORY_BYTES = 1_000_000_000
SECONDS = 60


def cap():
    with suppress(ImportError):  # Windows has no caps.
        import resource

        resource.setrlimit(resource.RLIMIT_CPU, (SECONDS, SECONDS))
        if sys.platform != "darwin":  # macOS has none on memory.
            resource.setrlimit(resource.RLIMIT_AS, (MEMORY_BYTES, MEMORY_BYTES))


if __name__ == "__main__":
    cap()
    for folder in map(Path, sys.argv[1:]):
        print(json.dumps(refusals(folder)), flush=True)
