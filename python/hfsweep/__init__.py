"""Sweeps and fits of a hydraulic fracture with a rough cohesive zone and a fluid lag.

The keys, checks, messages and tables are those of the `hfsweep` program. `help(hfsweep.Keys)`
lists the keys. A physical value is text with its unit, such as "30 GPa", or a pint quantity.
"""

from __future__ import annotations

import os
import sys
import tempfile
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import cast

from . import _native, _results, _source
from ._errors import InputError, SolveError
from ._explorer import Explorer, explore
from ._keys import Keys
from ._listener import Listener
from ._results import Analysis, FitResults, Results
from ._tip import tip

if sys.version_info >= (3, 11):
    from typing import Unpack
else:
    from typing_extensions import Unpack

__all__ = [
    "Explorer",
    "explore",
    "Analysis",
    "FitResults",
    "InputError",
    "Keys",
    "Results",
    "SolveError",
    "fit",
    "open",
    "run",
    "scales",
    "solve",
    "tip",
]
__version__ = _native.VERSION


def solve(
    *,
    time: Mapping[str, object] | None = None,
    profiles_at: Iterable[float | str] | float | str | None = None,
    **keys: Unpack[Keys],
) -> Results:
    """Solves one case, given by any of `Keys`. Raises `SolveError` if it fails.

    `time` is a sweep file's [time], such as {"at": ["10 s", "20 s"]}.
    """
    sweep = {"case": keys, "time": time, "output": {"profiles_at": profiles_at}}
    with Listener() as listener:
        streams = _native.solve(_source.source(sweep), 1, listener)
    if failure := streams[0][1].failure():
        raise SolveError(failure)
    return Results(streams, None)


def run(
    sweep: object,
    out: str | os.PathLike[str] | None = None,
    *,
    jobs: int | None = None,
    force: bool = False,
    retry_failed: bool = False,
) -> Results:
    """Solves a sweep: a path, a dict shaped like a sweep file, or a data frame of cases.

    A failed case is a row. With `out`, stored cases are not solved again, and Ctrl-C keeps those
    that are finished. With no `out` nothing is written, and the `KeyboardInterrupt` has the
    finished cases as its `results`. Tables in `out` that have other cases are kept under
    `out/earlier`, with a warning.
    """
    with Listener() as listener:
        if out is not None:
            _native.run(
                _source.source(sweep),
                Path(out),
                _source.threads(jobs),
                force,
                retry_failed,
                listener,
            )
            return _results.read(Path(out), listener)
        streams = _native.solve(_source.source(sweep), _source.threads(jobs), listener)
        return _kept(Results(streams, None), listener)


def open(folder: str | os.PathLike[str]) -> Results:
    """Opens a results folder of any release. One that holds a fit gives `FitResults`."""
    with Listener() as listener:
        return _results.read(Path(folder), listener)


def scales(**keys: Unpack[Keys]) -> dict[str, float | None]:
    """The groups and scales, in SI, of physical `Keys`; None where they do not define one."""
    with Listener() as listener:
        return dict(_native.scales(_source.flags(keys), listener))


def fit(
    problem: str | os.PathLike[str] | Mapping[str, object] | None = None,
    out: str | os.PathLike[str] | None = None,
    *,
    jobs: int | None = None,
    **sections: object,
) -> FitResults:
    """Fits a record. `problem` is a fit file's path, or a dict shaped like one.

    Its sections (record, case, fit, noise, …) can be keywords instead, and the record can be a
    data frame or a dict of arrays. With no `out` nothing is kept. On Ctrl-C, the
    `KeyboardInterrupt` has the best so far as its `results`.
    """
    if problem is not None and sections:
        raise InputError("give the fit as one path or dict, or as keywords, but not both")
    with tempfile.TemporaryDirectory() as scratch, Listener("solves") as listener:
        folder = Path(scratch if out is None else out)
        _native.fit(
            _source.source(sections or problem or {}), folder, _source.threads(jobs), listener
        )
        results = _results.read(folder, listener, is_kept=out is not None)
        return cast(FitResults, _kept(results, listener))


def _kept(results: Results, listener: Listener) -> Results:
    if listener.interruption is not None:
        vars(listener.interruption)["results"] = results
    return results
