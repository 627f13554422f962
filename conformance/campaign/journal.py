"""The finished cases of a campaign under way. They outlast an interruption, so that `--resume` can go on from there."""

import hashlib
import json
import secrets
import shutil
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

from conformance.campaign.digest import digest
from conformance.errors import BadInput, Problem
from conformance.record.cases import Slot
from conformance.record.model import CaseRecord
from conformance.record.store import json_codec

UNFINISHED = ".dasec-resume"
"""In the report's folder. It has a journal for each interrupted run, so that a new one loses nothing."""
_HEAD = "campaign.json"

Fingerprint = Mapping[str, str]
"""All that the records depend on, by the words for it."""


@dataclass(frozen=True)
class Journal:
    root: Path
    """Laid out as a report is, with each case's record beside its folder."""

    def begin(self, fingerprint: Fingerprint, files: Mapping[str, str]) -> None:
        """`files` are the hashes of the calculator's own."""
        (self.root / _HEAD).write_text(json.dumps({"fingerprint": fingerprint, "files": files}), encoding="ascii")

    @property
    def files(self) -> dict[str, str]:
        return self._head()["files"]

    def _head(self) -> dict[str, dict[str, str]]:
        try:
            head = json.loads((self.root / _HEAD).read_bytes())
            return {key: dict(head[key]) for key in ("fingerprint", "files")}
        except (OSError, ValueError, TypeError, KeyError):
            return {"fingerprint": {}, "files": {}}

    def changes(self, fingerprint: Fingerprint, files: Mapping[str, str]) -> list[str]:
        head = self._head()
        changed = [key for key, value in fingerprint.items() if head["fingerprint"].get(key) != value]
        return changed or [f"the calculator's {word}" for word, old in head["files"].items() if files.get(word) != old]

    def add(self, record: CaseRecord) -> None:
        content = json_codec(CaseRecord).dump_json(record)
        path = self._entry(record.folder)
        path.parent.mkdir(exist_ok=True)
        path.write_bytes(self._seal(record.folder, content) + b"\n" + content)

    def finished(self, slot: Slot) -> CaseRecord | None:
        """What is only half written, or has changed since, is removed and so runs again."""
        with suppress(OSError):
            seal, _, content = self._entry(slot.folder).read_bytes().partition(b"\n")
            if seal == self._seal(slot.folder, content):
                record: CaseRecord = json_codec(CaseRecord).validate_json(content)
                return record
        shutil.rmtree(self.root / slot.folder, ignore_errors=True)
        return None

    @property
    def length(self) -> int:
        return len(list(self.root.glob("records/*")))

    def copy(self, record: CaseRecord, root: Path) -> None:
        if record.inputs:
            shutil.copytree(self.root / record.folder, root / record.folder)

    def _entry(self, folder: str) -> Path:
        return self.root / "records" / Path(folder).name

    def _seal(self, folder: str, content: bytes) -> bytes:
        return hashlib.sha256(content + digest(self.root / folder).encode()).hexdigest().encode()


def unfinished(report: Path) -> list[Journal]:
    """The longest first."""
    journals = (Journal(head.parent) for head in (report / UNFINISHED).glob(f"*/{_HEAD}"))
    return sorted(journals, key=lambda journal: journal.length, reverse=True)


def resumed(report: Path, fingerprint: Fingerprint, files: Mapping[str, str]) -> Journal:
    if not (journals := unfinished(report)):
        raise BadInput(Problem(str(report), "", "holds no interrupted campaign. Start one without --resume"))
    journal = min(journals, key=lambda journal: len(journal.changes(fingerprint, files)))
    if changes := journal.changes(fingerprint, files):
        cause = f"its campaign cannot be resumed, because of a change in {' and in '.join(changes)}"
        raise BadInput(Problem(str(report), "", f"{cause}. Repeat its command, or start afresh without --resume"))
    return journal


@contextmanager
def new_journal(folder: Path, otherwise: Path) -> Iterator[Journal]:
    """It goes to the other place if the folder is locked, and is removed if it never began."""
    root = folder / UNFINISHED / secrets.token_hex(4)
    try:
        root.mkdir(parents=True)
    except PermissionError:
        (root := otherwise / UNFINISHED / root.name).mkdir(parents=True)
    try:
        yield Journal(root)
    finally:
        if not (root / _HEAD).exists():
            discard(Journal(root))


def discard(*journals: Journal) -> None:
    for journal in journals:
        shutil.rmtree(journal.root, ignore_errors=True)
        with suppress(OSError):
            journal.root.parent.rmdir()
