import pytest

from conformance.processes import CONTEXT

forking = pytest.mark.skipif(CONTEXT.get_start_method() != "fork", reason="only a forked process takes a lambda")
