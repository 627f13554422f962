import pytest

from tests import adapters


@pytest.fixture
def certify(dasec, short_campaign, tmp_path, monkeypatch):
    """In a folder of its own, where the report is called `report`."""
    monkeypatch.chdir(tmp_path)

    def run(calculator, *options, examples=0):
        name = f"tests.adapters:{calculator}" if hasattr(adapters, calculator) else calculator
        return dasec("certify", "--calculator", name, "--examples", examples, "--report", "report", *options)

    return run
