import csv
import io
import signal
import sys
from typing import NamedTuple

import pytest

from conformance.cli import main


class Run(NamedTuple):
    code: int
    out: str
    err: str

    @property
    def rows(self):
        return list(csv.DictReader(io.StringIO(self.out)))


@pytest.fixture
def dasec(monkeypatch, capsys):
    """Runs the command in this process."""

    def run(*arguments):
        with monkeypatch.context() as patch, pytest.raises(SystemExit) as ended:  # noqa: PT012
            patch.setattr(sys, "argv", ["dasec", *map(str, arguments)])
            patch.setattr(signal, "signal", lambda *_: signal.SIG_DFL)
            main()
        output = capsys.readouterr()
        assert "Traceback" not in output.err, output.err
        return Run(ended.value.code or 0, output.out, output.err)

    return run
