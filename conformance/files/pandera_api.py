"""What dasec uses of pandera. Its import sets variables for Spark and Arrow, which no calculator may inherit."""

import os

_ours = set(os.environ)

from pandera.config import ValidationDepth, config_context  # noqa: E402
from pandera.errors import SchemaErrors  # noqa: E402
from pandera.pandas import Check, Column, DataFrameSchema  # noqa: E402

for _name in os.environ.keys() - _ours:
    del os.environ[_name]

__all__ = ["Check", "Column", "DataFrameSchema", "SchemaErrors", "ValidationDepth", "config_context"]
