"""An example adapter: python adapter.py SESSION RESULT

Keep its shape, and call your own calculator where it calls the reference.
"""

import sys
from dataclasses import replace

from conformance import api

session_folder, result_folder = sys.argv[1:]
session = api.read_session(session_folder)
result = api.solve(session, tick_mw=session.tolerance_mw)
api.write_result(replace(result, calculator="example adapter", version="1.0"), session, result_folder)
