"""The summary and the history as one `xarray.Dataset`."""

from __future__ import annotations

import json
import math
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import pyarrow
    import xarray

# Dimensions may be this many times as large as the cases, or the rows, that they hold.
_ROOM = 2

# The tables' units that pint and UDUNITS can both read, in a spelling that they read alike.
_STANDARD = {
    "1": "1",
    "m": "m",
    "s": "s",
    "Pa": "Pa",
    "Pa/s": "Pa/s",
    "Pa·s": "Pa*s",
    "J/m²": "J/m^2",
    "m²/s": "m^2/s",
    "m³/s": "m^3/s",
    "m²/Pa": "m^2/Pa",
    "m³/Pa": "m^3/Pa",
}
# UDUNITS has only whole powers, and reads `m^0.5` as the number 5. It refuses this spelling,
# which pint reads. Neither has a power that varies.
_FRACTIONAL = {"Pa√m": "Pa*m^(1/2)", "m/√s": "m/s^(1/2)", "Pa·sⁿ": "Pa*s^(flow_index)"}


def of(summary: pyarrow.Table, history: pyarrow.Table) -> xarray.Dataset:
    try:
        import xarray
    except ImportError:
        raise ImportError("to_xarray() needs xarray: pip install 'hfsweep[xarray]'") from None

    cases = summary.to_pandas()
    keys = _dimensions(summary, cases)
    if keys == ["case"]:
        cases["case"] = range(len(cases))
    dataset = xarray.Dataset.from_dataframe(cases.set_index(keys))
    dataset = dataset.set_coords([key for key in _varied(summary) if key not in keys])
    if history.num_rows:
        # What a case has once is in the summary already.
        own = [name for name in history.column_names if name not in summary.column_names]
        rows = history.select(["case_id", *own]).to_pandas()
        clock = "time_s" if rows["time_s"].notna().all() else "time"
        rows["step"] = rows.groupby("case_id").cumcount()
        if rows[clock].nunique() <= _ROOM * (rows["step"].max() + 1) and rows[clock].notna().all():
            rows = rows.drop(columns="step")
        else:
            clock = "step"
        rows = rows.merge(cases[["case_id", *keys]]).drop(columns="case_id")
        in_time = xarray.Dataset.from_dataframe(rows.set_index([*keys, clock]))
        dataset = dataset.merge(in_time, join="outer", compat="no_conflicts")
    for field in (*history.schema, *summary.schema):
        if field.name in dataset.variables and field.metadata:
            unit, meaning = (field.metadata[key].decode() for key in (b"unit", b"description"))
            dataset[field.name].attrs = _attributes(unit, meaning)
    return dataset


def _attributes(unit: str, meaning: str) -> dict[str, str]:
    """Any unit but a standard one goes under `in_units_of`, where no library misreads it."""
    if unit == "none":
        return {"long_name": meaning}
    if unit in _STANDARD:
        return {"long_name": meaning, "units": _STANDARD[unit]}
    return {"long_name": f"{meaning} [{unit}]", "in_units_of": _FRACTIONAL.get(unit, unit)}


def _varied(summary: pyarrow.Table) -> list[str]:
    said = (summary.schema.metadata or {}).get(b"hfsweep.varied")
    if said is None:
        return ["km", "stress_ratio", "alpha_e"]
    return [key["column"] for key in json.loads(said)]


def _dimensions(summary: pyarrow.Table, cases: Any) -> list[str]:
    keys = _varied(summary)
    is_grid = (
        bool(keys)
        and cases[keys].notna().all(axis=None)
        and not cases.duplicated(keys).any()
        and math.prod(cases[key].nunique() for key in keys) <= _ROOM * len(cases)
    )
    return keys if is_grid else ["case"]
