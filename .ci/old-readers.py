"""Reads a results folder with whichever polars and pyarrow are installed, statistics included."""

import sys
from pathlib import Path

import polars
import pyarrow.parquet

for name, column in (("summary", "km"), ("history", "length"), ("profiles", "width")):
    path = Path(sys.argv[1], f"{name}.parquet")
    file, frame = pyarrow.parquet.ParquetFile(path), polars.read_parquet(path)
    assert file.read().num_rows == frame.height > 0
    assert b"hfsweep.format_version" in pyarrow.parquet.read_schema(path).metadata
    statistics = file.metadata.row_group(0).column(frame.columns.index(column)).statistics
    assert statistics.has_min_max and statistics.max == frame[column].max()
    assert polars.scan_parquet(path).filter(polars.col(column) >= statistics.max).collect().height
print(f"polars {polars.__version__} and pyarrow {pyarrow.__version__} read the tables")
