"""One hash for a file, or for all that a folder or an archive holds."""

import hashlib
from pathlib import Path

from conformance.errors import BadInput
from conformance.files.archives import entries, is_folder, stored_bytes

DEPTH = 3
"""A case has folders in its folder. Links may go on for ever."""


def digest(place: Path, depth: int = DEPTH) -> str:
    """It does not depend on where that lies, nor on litter. All that cannot be read is alike."""
    try:
        if depth and is_folder(place):
            content = ascii([(entry.name, digest(entry, depth - 1)) for entry in entries(place)]).encode()
        else:
            content = stored_bytes(place)
    except BadInput:
        return ""
    return hashlib.sha256(content).hexdigest()
