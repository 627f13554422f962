"""pandera's schema classes, tied to its pandas back end, and what they find in a table.

Left to choose a back end, pandera imports Hypothesis, which takes longer than reading a full day. It would also let
the environment pick another back end, or switch validation off.
"""

import copy
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, NamedTuple, Self

import pandas as pd
import pandera.pandas as pa
from pandera.backends.base import CoreCheckResult
from pandera.backends.pandas.checks import PandasCheckBackend
from pandera.backends.pandas.components import ColumnBackend
from pandera.backends.pandas.container import DataFrameSchemaBackend
from pandera.config import ValidationDepth, config_context
from pandera.errors import FailureCaseMetadata, SchemaError, SchemaErrorReason, SchemaErrors

from reference_solver.network import Bools


class Requirement(pa.Check):
    """`holds` answers for every row of a column or table. `cause` explains one row, by number, where it does not."""

    def __init__(self, holds: Callable[[Any], Bools], cause: Callable[[Any, int], str]) -> None:
        super().__init__(lambda data: bool(holds(data).all()), ignore_na=False)
        self.holds = holds
        self.cause = cause

    @classmethod
    def get_backend(cls, check_obj: Any) -> type[PandasCheckBackend]:
        return PandasCheckBackend


class Column(pa.Column):
    def __deepcopy__(self, memo: dict[int, Any]) -> Self:
        """A schema copies its columns only to name them, so they can share their requirements."""
        column = copy.copy(self)
        column.__dict__ = dict(self.__dict__)
        return column


class _TableBackend(DataFrameSchemaBackend):
    """Without the work that these schemas have no use for, which is most of the time that a small table takes."""

    def collect_schema_components(self, check_obj: Any, schema: Any, column_info: Any) -> list[Column]:
        """The columns that can be wrong. The original would also search the disk for geopandas."""
        present = set(check_obj.columns.tolist())
        return [c for name, c in schema.columns.items() if name in present and (c.checks or not c.nullable)]

    def run_schema_component_checks(
        self, check_obj: Any, schema: Any, schema_components: list[Column], lazy: bool
    ) -> list[CoreCheckResult]:
        """Blank cells and requirements. The reader has given each column its name and type already."""
        backend, failures = ColumnBackend(), []
        for column in schema_components:
            data = check_obj[column.name]
            for found in (backend.check_nullable(data, column), *backend.run_checks(data, column)):
                if not found.passed:
                    error = SchemaError(  # type: ignore[no-untyped-call]
                        column, data, found.message, check=found.check, reason_code=found.reason_code
                    )
                    failures.append(found._replace(schema_error=error))
        return failures

    def failure_cases_metadata(self, schema_name: str, schema_errors: list[SchemaError]) -> FailureCaseMetadata:
        """No table of failures: `breaches` tells them by row."""
        return FailureCaseMetadata(failure_cases=None, message={}, error_counts={})


class Schema(pa.DataFrameSchema):
    @classmethod
    def get_backend(cls, check_obj: Any = None, check_type: type | None = None) -> DataFrameSchemaBackend:
        return _TableBackend()


class Breach(NamedTuple):
    column: str | None
    rows: Bools
    cause: Callable[[int], str] | None
    """None for cells that need a value and have none."""


def breaches(frame: pd.DataFrame, schema: Schema) -> Iterator[Breach]:
    try:
        with config_context(validation_enabled=True, validation_depth=ValidationDepth.SCHEMA_AND_DATA):
            schema.validate(frame, lazy=True, inplace=True)
    except SchemaErrors as errors:
        for error in errors.schema_errors:
            name = error.schema.name if isinstance(error.schema, Column) else None
            data = frame[name] if name else frame
            if error.reason_code == SchemaErrorReason.SERIES_CONTAINS_NULLS:
                yield Breach(name, data.isna().to_numpy(), None)
            elif error.reason_code == SchemaErrorReason.DATAFRAME_CHECK:
                yield Breach(name, ~error.check.holds(data), partial(error.check.cause, data))
            else:
                raise
