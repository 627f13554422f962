import pytest

from tests.files.sample import contents, read, save


@pytest.fixture(scope="session")
def clean(tmp_path_factory):
    """What the sample reads as. test_meaning.py holds that to values worked out from its text."""
    return contents(read(save(tmp_path_factory.mktemp("clean"))))
