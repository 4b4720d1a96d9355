"""A table as a Parquet file that holds its scenario."""

from collections.abc import Mapping
from typing import IO, Any

import pandas as pd

PARQUET_KEY = b"creditnet.scenario"


def write_parquet(
    table: pd.DataFrame,
    scenario: str | None,
    file: IO[bytes],
    types: Mapping[str, Any] | None = None,
) -> None:
    """`types` gives the Arrow type of any column whose type is not to be guessed."""
    import pyarrow as pa
    import pyarrow.parquet as pq

    guessed = pa.Schema.from_pandas(table, preserve_index=False)
    schema = pa.schema([(each.name, (types or {}).get(each.name, each.type)) for each in guessed])
    arrow = pa.Table.from_pandas(table, schema, preserve_index=False)
    recipe = {} if scenario is None else {PARQUET_KEY: scenario.encode()}
    pq.write_table(arrow.replace_schema_metadata(arrow.schema.metadata | recipe), file)
