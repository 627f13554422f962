"""What pandera finds in a table, told by row."""

import warnings
from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

import pandas as pd

from conformance.files.checks import cause_of, repetition
from conformance.files.pandera_api import DataFrameSchema, SchemaErrors, ValidationDepth, config_context
from reference_solver.network import Bools


class Breach(NamedTuple):
    column: str | None
    rows: Bools
    cause: Callable[[int], str] | None
    """For a row's number. None for cells that need a value and have none."""


def breaches(frame: pd.DataFrame, schema: DataFrameSchema) -> Iterator[Breach]:
    """Column by column, and then those of whole rows."""
    try:
        # The environment could switch validation off.
        with (
            config_context(validation_enabled=True, validation_depth=ValidationDepth.SCHEMA_AND_DATA),
            warnings.catch_warnings(action="ignore", category=FutureWarning),  # of pandas 2, about pandera's own calls
        ):
            schema.validate(frame, lazy=True, inplace=True)
    except SchemaErrors as errors:
        cases = errors.failure_cases
        if cases["index"].isna().any():  # No row is to blame, but a check itself.
            raise
    else:
        return
    of_rows = cases["schema_context"] == "DataFrameSchema"

    def rows(where: "pd.Series[bool]") -> Bools:
        return frame.index.isin(cases["index"][where])

    for name, column in schema.columns.items():
        if (own := ~of_rows & (cases["column"] == name)).any():
            yield Breach(name, rows(own & (cases["check"] == "not_nullable")), None)
            for number, check in enumerate(column.checks):
                yield Breach(name, rows(own & (cases["check_number"] == number)), partial(cause_of, check, frame[name]))
    if key := list(schema.unique or ()):
        repeated = rows(cases["check"] == "multiple_fields_uniqueness") & frame[key].notna().all(axis=1).to_numpy()
        yield Breach(None, repeated, partial(repetition, frame, key))
    for number, check in enumerate(schema.checks):
        yield Breach(None, rows(of_rows & (cases["check_number"] == number)), partial(cause_of, check, frame))
