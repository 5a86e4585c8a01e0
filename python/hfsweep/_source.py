"""Python values, as the JSON and CSV text that the library reads."""

import datetime
import json
import math
import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from . import _frames
from ._errors import InputError

# A file, or JSON text with the name and the text of each list that it refers to.
Source = Path | tuple[str, list[tuple[str, str]]]


def source(given: object) -> Source:
    if isinstance(given, str | os.PathLike):
        return Path(given)
    converter = _Converter()
    tree = converter.plain(given)
    sections: dict[str, Any] = tree if isinstance(tree, dict) else {"cases": tree}
    if converter.pumps:
        sections["pumps"] = {**sections.get("pumps", {}), **converter.pumps}
    return json.dumps(sections), converter.lists


def threads(jobs: int | None) -> int:
    """0 stands for every core."""
    if jobs is not None and jobs < 1:
        raise InputError("`jobs` must be 1 or more; leave it out to use every core")
    return jobs or 0


def text(value: object) -> str:
    """One value, as it would be typed after a flag."""
    return str(_Converter().plain(value))


def texts(values: object) -> list[str]:
    """One value or several, each as it would be typed after a flag."""
    # A pint quantity, or an array of no dimensions, claims to be iterable even as one number.
    is_one = isinstance(values, str) or getattr(values, "shape", None) == ()
    is_one = is_one or isinstance(getattr(values, "magnitude", None), int | float)
    several = values if isinstance(values, Iterable) and not is_one else [values]
    return [text(value) for value in several]


def flags(keys: Mapping[str, object]) -> list[tuple[str, str]]:
    """Each key that has a value, with that as text."""
    return [(key, text(value)) for key, value in keys.items() if value is not None]


class _Converter:
    """Tables and pumps are set aside, and their names take their places."""

    def __init__(self) -> None:
        self.lists: list[tuple[str, str]] = []
        self.pumps: dict[str, object] = {}

    def plain(self, value: Any, key: str = "") -> object:
        if isinstance(value, str | int) or value is None:
            return value
        if isinstance(value, float):
            # JSON has no NaN. As a word, it gets the library's message.
            return value if math.isfinite(value) else str(value)
        if isinstance(value, os.PathLike):
            return os.fspath(value)
        if isinstance(value, datetime.timedelta):
            return f"{value.total_seconds()} s"
        dtype: Any = getattr(value, "dtype", None)
        if getattr(dtype, "kind", "") == "m":
            # NumPy would turn nanoseconds into bare integers, which count as t_cm.
            return _with_unit(self.plain(value / dtype.type(1, "s")), "s")
        if getattr(dtype, "kind", "") == "M":
            raise InputError("cannot use a date here: give the time since the start")
        if hasattr(dtype, "units") and hasattr(value, "pint"):
            value = value.pint.quantity
        if _frames.is_quantity(value):
            magnitude, unit = _frames.in_si(value)
            return _with_unit(self.plain(magnitude), unit)
        if isinstance(value, Mapping) and key not in ("record", "table"):
            given = {str(name): item for name, item in value.items() if item is not None}
            tree = {name: self.plain(item, name) for name, item in given.items()}
            return self._pump(tree) if key == "pump" else tree
        if isinstance(value, Mapping) or hasattr(value, "columns"):
            return self._table(value)
        # Any other quantity, such as astropy's, would lose its unit in the conversions below.
        if not (hasattr(value, "units") or hasattr(value, "unit")):
            for method in ("tolist", "to_list", "to_pylist"):
                if hasattr(value, method):
                    converted = getattr(value, method)()
                    return self.plain(float(value) if type(converted) is type(value) else converted)
            if isinstance(value, Iterable) and not isinstance(value, bytes):
                return [self.plain(item, key) for item in value]
        kind = type(value).__name__
        raise InputError(f"cannot use a {kind}: give a number, or text such as '3 MPa'")

    def _table(self, frame: object) -> str:
        try:
            self.lists.append((f"data frame {len(self.lists) + 1}", _frames.csv(frame)))
        except InputError:
            raise
        except (TypeError, ValueError) as error:
            raise InputError(
                f"cannot use this {type(frame).__name__} as a table: {error}"
            ) from None
        return self.lists[-1][0]

    def _pump(self, steps: object) -> str:
        name = f"pump {len(self.pumps) + 1}"
        self.pumps[name] = steps
        return name


def _with_unit(magnitude: object, unit: str) -> object:
    if isinstance(magnitude, list):
        return [_with_unit(item, unit) for item in magnitude]
    return f"{magnitude} {unit}" if unit else magnitude
