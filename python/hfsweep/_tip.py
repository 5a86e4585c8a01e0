"""Steadily moving tips."""

from __future__ import annotations

import os
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Literal

from . import _native, _source
from ._errors import InputError
from ._keys import Keys
from ._listener import Listener

if sys.version_info >= (3, 11):
    from typing import Unpack
else:
    from typing_extensions import Unpack

if TYPE_CHECKING:
    import pyarrow


def tip(
    *,
    speed: object = None,
    distance: object = None,
    table: Literal["summary", "profiles"] = "summary",
    out: str | os.PathLike[str] | None = None,
    width: str | None = None,
    font_size: str | None = None,
    **keys: Unpack[Keys],
) -> pyarrow.Table:
    """The steadily moving tip, with the toughness that it acts like, as `hfsweep tip` finds it.

    It takes the `Keys` of the rock, the walls and the fluid, and needs no rate. `speed` and
    `distance` are one value or several, in the cohesive scaling or with units. By default the
    speeds cover the useful range, and the distance is 100 L_coh. There is a row for each pair,
    and one that fails, or that no toughness describes, says so in its `message`.

    `table="profiles"` gives the opening and the pressure behind each tip instead. `out` is a .pdf,
    .svg or .png file to draw the table in, with a `width` and a `font_size` such as "90mm", "8pt".
    """
    import pyarrow

    if table not in ("summary", "profiles"):
        raise InputError(f"`table` must be 'summary' or 'profiles', not {table!r}")
    with Listener("tips") as listener:
        rows = _native.tip(
            _source.flags(keys),
            _values("speed", speed),
            _values("distance", distance),
            table == "profiles",
            (None if out is None else Path(out), width, font_size),
            listener,
        )
    return pyarrow.table(rows)


def _values(name: str, given: object) -> list[str]:
    if given is None:
        return []
    if texts := _source.texts(given):
        return texts
    raise InputError(f"`{name}` is empty: give a value, or leave it out")
