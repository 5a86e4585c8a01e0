"""Data frames and dicts of arrays, as the CSV text that the library reads."""

import io
import re
from collections.abc import Mapping
from typing import Any

from ._errors import InputError

_SECONDS = {"s": 1, "ms": 1e3, "us": 1e6, "ns": 1e9}


def csv(frame: Any) -> str:
    """A duration is written in seconds, under a heading that says so."""
    if hasattr(frame, "to_csv"):
        return _pandas_csv(frame)
    if hasattr(frame, "write_csv"):
        return _polars_csv(frame)
    return _arrow_csv(frame)


def _in_seconds(name: object) -> str:
    return re.sub(r"\s*[(\[].*[)\]]$", "", str(name)) + " (s)"


def _pandas_csv(frame: Any) -> str:
    if any(frame.index.names):
        frame = frame.reset_index()
    elif frame.index.dtype.kind in "mM":
        frame = frame.rename_axis("time").reset_index()
    durations = [name for name, dtype in frame.dtypes.items() if dtype.kind == "m"]
    frame = frame.copy()
    for name, dtype in list(frame.dtypes.items()):
        # A column of pint-pandas.
        if hasattr(dtype, "units"):
            heading, frame[name] = _bare_column(str(name), frame[name])
            frame = frame.rename(columns={name: heading})
        elif dtype.kind == "O" and any(map(is_quantity, frame[name])):
            frame[name] = frame[name].map(_cell)
    for name in durations:
        frame[name] = frame[name].dt.total_seconds()
    renamed = frame.rename(columns={name: _in_seconds(name) for name in durations})
    return str(renamed.to_csv(index=False))


def _polars_csv(frame: Any) -> str:
    for name, dtype in frame.schema.items():
        if dtype.base_type().__name__ == "Duration":
            seconds = frame[name].to_physical() / _SECONDS[dtype.time_unit]
            frame = frame.with_columns(seconds).rename({name: _in_seconds(name)})
    return str(frame.write_csv())


def _arrow_csv(frame: Any) -> str:
    import pyarrow
    import pyarrow.compute
    import pyarrow.csv

    if isinstance(frame, Mapping):
        frame = dict(_bare_column(str(name), values) for name, values in frame.items())
    table = pyarrow.table(frame)
    for index, field in enumerate(table.schema):
        if pyarrow.types.is_duration(field.type):
            ticks = table[index].cast("int64").cast("float64", safe=False)
            seconds = pyarrow.compute.divide(ticks, _SECONDS[field.type.unit])
            table = table.set_column(index, _in_seconds(field.name), seconds)
    buffer = io.BytesIO()
    pyarrow.csv.write_csv(table, buffer)
    return buffer.getvalue().decode()


def _cell(value: object) -> object:
    """pint's own text for a quantity may name another unit to the library, as `barrel` does."""
    if not is_quantity(value):
        return value
    magnitude, unit = in_si(value)
    return f"{magnitude} {unit}".strip()


def _bare_column(name: str, values: Any) -> tuple[str, Any]:
    if hasattr(getattr(values, "dtype", None), "units"):
        # A column of pint-pandas, or its array.
        values = getattr(values, "array", values).quantity
    if not is_quantity(values):
        return name, values
    magnitude, unit = in_si(values)
    return f"{name} ({unit})" if unit else name, magnitude


def is_quantity(value: object) -> bool:
    """Of pint, which is not imported."""
    return hasattr(value, "to_base_units") and hasattr(value, "magnitude")


def in_si(quantity: Any) -> tuple[Any, str]:
    """In base units, which the library knows whatever names the user's registry has."""
    if any(_has_small_barrel(quantity._REGISTRY, name) for name, _ in quantity.unit_items()):
        raise InputError(
            f"`{quantity.units}` has pint's barrel (`bbl`), which is 31.5 US gallons and not the "
            "42 of oil: write `oil_barrel` or `oil_bbl` in pint, or give text such as '5 bbl/min'"
        )
    base = quantity.to_base_units()
    if all(power == int(power) for _, power in base.unit_items()):
        return base.magnitude, f"{base.units:~D}"
    # pint prints a power to six digits, too few for a flow index of 1/3.
    symbol = base._REGISTRY.get_symbol
    factors = (f"{symbol(name)}^{float(power)!r}" for name, power in base.unit_items())
    return base.magnitude, "*".join(factors)


def _has_small_barrel(registry: Any, name: str) -> bool:
    """Whether the unit `name` is pint's barrel, with or without a prefix, or is defined by it."""
    for _, unit, _ in registry.parse_unit_name(name)[:1]:
        if unit == "barrel":
            # A user's own definitions may have made it the oil barrel.
            return bool(round(registry.Quantity(1.0, unit).to("gallon").magnitude) != 42)
        parts = registry._units[unit].reference or ()
        return any(_has_small_barrel(registry, part) for part in parts)
    return False
