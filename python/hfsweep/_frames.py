"""Data frames and dicts of arrays, as the CSV text that the library reads."""

import io
import re
import warnings
from collections.abc import Mapping
from typing import Any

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
            heading, frame[name] = _bare_column(str(name), frame[name].pint.quantity)
            frame = frame.rename(columns={name: heading})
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


def _bare_column(name: str, values: Any) -> tuple[str, Any]:
    if not is_quantity(values):
        return name, values
    magnitude, unit = in_si(values)
    return f"{name} ({unit})" if unit else name, magnitude


def is_quantity(value: object) -> bool:
    """Of pint, which is not imported."""
    return hasattr(value, "to_base_units") and hasattr(value, "magnitude")


def in_si(quantity: Any) -> tuple[Any, str]:
    """In base units, which the library knows whatever names the user's registry has."""
    if "barrel" in dict(quantity.unit_items()):
        warnings.warn(
            "pint's `bbl` is 31.5 US gallons, and is taken as that. The oil barrel, which is "
            "hfsweep's own `bbl`, is 42: in pint it is `oil_barrel`",
            stacklevel=2,
        )
    base = quantity.to_base_units()
    if all(power == int(power) for _, power in base.unit_items()):
        return base.magnitude, f"{base.units:~D}"
    # pint prints a power to six digits, too few for a flow index of 1/3.
    symbol = base._REGISTRY.get_symbol
    factors = (f"{symbol(name)}^{float(power)!r}" for name, power in base.unit_items())
    return base.magnitude, "*".join(factors)
