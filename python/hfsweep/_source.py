"""Python values, as the JSON and CSV text that the library reads."""

import io
import json
import math
import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from ._errors import InputError

# A file, or JSON text with the name and the text of each list that it refers to.
Source = Path | tuple[str, list[tuple[str, str]]]


def source(given: object) -> Source:
    if isinstance(given, str | os.PathLike):
        return Path(given)
    lists: list[tuple[str, str]] = []
    tree = _plain(given, lists)
    return json.dumps(tree if isinstance(given, Mapping) else {"cases": tree}), lists


def text(value: object) -> str:
    """One value, as it would be typed after a flag."""
    return str(_plain(value, []))


def _plain(value: Any, lists: list[tuple[str, str]]) -> object:
    if isinstance(value, str | int) or value is None:
        return value
    if isinstance(value, float):
        # JSON has no NaN. As a word, it gets the library's message.
        return value if math.isfinite(value) else str(value)
    if isinstance(value, Mapping):
        return {str(key): _plain(item, lists) for key, item in value.items() if item is not None}
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if hasattr(value, "columns"):
        lists.append((f"data frame {len(lists) + 1}", _csv(value)))
        return lists[-1][0]
    # A quantity of pint or astropy would lose its unit in the conversions below.
    if not (hasattr(value, "units") or hasattr(value, "unit")):
        for method in ("tolist", "to_list", "to_pylist"):
            if hasattr(value, method):
                converted = getattr(value, method)()
                return _plain(float(value) if type(converted) is type(value) else converted, lists)
        if isinstance(value, Iterable) and not isinstance(value, bytes):
            return [_plain(item, lists) for item in value]
    raise InputError(f"cannot use a {type(value).__name__}: give a number, or text such as '3 MPa'")


def _csv(frame: Any) -> str:
    if hasattr(frame, "to_csv"):
        return str(frame.to_csv(index=any(frame.index.names)))
    if hasattr(frame, "write_csv"):
        return str(frame.write_csv())
    import pyarrow.csv

    buffer = io.BytesIO()
    pyarrow.csv.write_csv(frame, buffer)
    return buffer.getvalue().decode()
