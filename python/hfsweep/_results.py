"""The tables of a sweep or a fit."""

from __future__ import annotations

import os
import tempfile
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from . import _dataset, _native, _source
from ._listener import Listener
from ._source import texts

if TYPE_CHECKING:
    import pyarrow
    import xarray

# The metadata that tell one run's tables from another's.
_ORIGIN = (
    b"hfsweep.sweep",
    b"hfsweep.sweep_digest",
    b"hfsweep.solver_version",
    b"hfsweep.missing_cases",
)


@dataclass(frozen=True)
class Analysis:
    """The two tables of an analysis. Printing it gives the ranking in words.

    A band or an index that the cases do not support is null, and its row has the `reason`.
    """

    bands: pyarrow.Table
    sensitivity: pyarrow.Table

    def __repr__(self) -> str:
        return str(self.bands.schema.metadata[b"hfsweep.analysis"].decode())


class Results:
    """`pyarrow.Table`s, as in the Parquet files. `folder` is None if they were not saved."""

    def __init__(self, streams: Iterable[tuple[str, _native.Stream]], folder: Path | None) -> None:
        self.folder = folder
        self._streams = dict(streams)
        self._tables: dict[str, pyarrow.Table] = {}

    def _table(self, name: str) -> pyarrow.Table:
        # Imported late, so that the program starts quickly.
        import pyarrow

        if name not in self._tables:
            self._tables[name] = pyarrow.table(self._streams[name])
        return self._tables[name]

    @property
    def summary(self) -> pyarrow.Table:
        """A row per case."""
        return self._table("summary")

    @property
    def history(self) -> pyarrow.Table:
        """A row per case and time."""
        return self._table("history")

    @property
    def profiles(self) -> pyarrow.Table:
        """A row per case, time and point."""
        return self._table("profiles")

    @property
    def contours(self) -> pyarrow.Table | None:
        """A row per point of the lines that [refine] traced; None if the sweep has no [refine]."""
        return self._table("contours") if "contours" in {**self._streams, **self._tables} else None

    def analyse(self, *quantities: str | Iterable[str]) -> Analysis:
        """Bands and Sobol indices of a sample or a list, as `hfsweep analyse` finds them.

        `quantities` are columns of the summary or the history; by default, the main ones.
        """
        names = [name for one in quantities for name in ([one] if isinstance(one, str) else one)]
        with tempfile.TemporaryDirectory() as scratch, Listener() as listener:
            self._streams = self._streams or self._restored(listener)
            folder = self._saved(None, listener, scratch)
            for name, stream in _native.analyse(folder, names, listener):
                self._streams[name] = stream
                self._tables.pop(name, None)
        return Analysis(self._table("bands"), self._table("sensitivity"))

    def at(
        self, time: object, *, profiles: bool = False, where: str | Sequence[str] = ()
    ) -> pyarrow.Table:
        """Each case's row of the history at a time, or at several, as `hfsweep show --time` prints.

        A row that the history lacks is solved for. With `profiles`, it gives the profiles then.
        """
        import pyarrow

        with tempfile.TemporaryDirectory() as scratch, Listener() as listener:
            folder = self._saved(None, listener, scratch)
            rows = _native.at_times(folder, texts(time), profiles, texts(where), listener)
        return pyarrow.table(rows)

    def over(
        self, twin: str, *, time: object = (), where: str | Sequence[str] = ()
    ) -> pyarrow.Table:
        """Each case's results over those of its twin, as `hfsweep show --over` prints them.

        `twin` is a key and its value, such as "alpha_e=0". Twins that the results lack are solved.
        The rows are the summary's, or with a `time` the history's. Order them with `sort_by`.
        The name of each ratio ends in `_over_twin`.
        """
        import pyarrow

        with tempfile.TemporaryDirectory() as scratch, Listener() as listener:
            folder = self._saved(None, listener, scratch)
            rows = _native.over_twins(folder, twin, texts(time), texts(where), listener)
        return pyarrow.table(rows)

    def to_xarray(self) -> xarray.Dataset:
        """The summary and the history, with the keys that vary and time as dimensions.

        Cases that do not fill a grid, as those of a sample, lie along `case`. Histories that do not
        share their times lie along `step`. A variable has `units` if pint and UDUNITS can both read
        them, and otherwise `in_units_of`, such as "L_coh". This needs xarray.
        """
        return _dataset.of(self.summary, self.history)

    def plot(
        self,
        out: str | os.PathLike[str] | None = None,
        *,
        x: str | None = None,
        y: str | None = None,
        where: str | Sequence[str] = (),
        map: str | None = None,
        history: str | None = None,
        time: object = None,
        levels: Iterable[object] | float | str = (),
        over: str | None = None,
        format: str | None = None,
        width: str | None = None,
        font_size: str | None = None,
        x_range: Iterable[object] | str | None = None,
        y_range: Iterable[object] | str | None = None,
        colour_range: Iterable[object] | str | None = None,
        x_label: str | None = None,
        y_label: str | None = None,
        colour_label: str | None = None,
        title: str | None = None,
        solve: bool = True,
        jobs: int | None = None,
    ) -> list[Path]:
        """Draws the figures and the explorer as `hfsweep plot` does, and returns their files.

        They go in `out`, with a copy of the tables; or else in the results' own folder; or, if
        there is none or a later run has taken it over, in a new temporary one. With `map` or
        `history`, an `out` that ends in .pdf, .svg or .png is the figure's own file.

        `time` may be several times, and a range is two values. `solve=False` is `--no-solve`.
        """
        given = {"x": x, "y": y, "map": map, "history": history, "time": time, "over": over}
        given |= {"format": format, "width": width, "font_size": font_size}
        given |= {"x_range": x_range, "y_range": y_range, "colour_range": colour_range}
        given |= {"x_label": x_label, "y_label": y_label, "colour_label": colour_label}
        given |= {"title": title}
        words = {name: ",".join(texts(own)) for name, own in given.items() if own is not None}
        with tempfile.TemporaryDirectory() as scratch, Listener() as listener:
            if out is not None and Path(out).suffix.lower() in (".pdf", ".svg", ".png"):
                words["out"] = os.fspath(out)
                folder = self._saved(None, listener, scratch)
            else:
                folder = self._saved(out, listener)
            threads = _source.threads(jobs)
            conditions = texts(where)
            return _native.plot(folder, words, conditions, texts(levels), solve, threads, listener)

    def _saved(
        self, out: str | os.PathLike[str] | None, listener: Listener, scratch: str | None = None
    ) -> Path:
        """A folder that has the tables: `out`, or their own, or `scratch`, or a new one."""
        own = self.folder if self._is_in_its_folder() else None
        if out is None and own != self.folder:
            listener.message(
                f"warning: {self.folder} no longer has these results, so a temporary copy is used"
            )
        folder = Path(out or own or scratch or tempfile.mkdtemp(prefix="hfsweep-"))
        if folder != own:
            self._streams = self._streams or self._restored(listener)
            _native.write(folder, self._streams, listener)
        return folder

    def _is_in_its_folder(self) -> bool:
        """False once a later run has put other tables there."""
        import pyarrow.parquet

        if self.folder is None or not (self.folder / "summary.parquet").exists():
            return False
        now = pyarrow.parquet.read_schema(self.folder / "summary.parquet").metadata or {}
        then = self.summary.schema.metadata
        return all(now.get(key) == then[key] for key in _ORIGIN if key in then)

    def _restored(self, listener: Listener) -> dict[str, _native.Stream]:
        """The library's own copy of the tables, which a pickle does not hold."""
        import pyarrow.parquet

        with tempfile.TemporaryDirectory() as scratch:
            for name, table in self._tables.items():
                pyarrow.parquet.write_table(table, Path(scratch, f"{name}.parquet"))
            return dict(_native.read(Path(scratch), listener))

    def __getstate__(self) -> dict[str, object]:
        tables = {name: self._table(name) for name in (*self._streams, *self._tables)}
        return {"folder": self.folder, "_streams": {}, "_tables": tables}

    def __repr__(self) -> str:
        statuses = self.summary["status"].to_pylist()
        place = f" in {self.folder}" if self.folder else ""
        counts = f"{len(statuses)} cases, {statuses.count('failed')} failed"
        if "invalid" in statuses:
            counts += f", {statuses.count('invalid')} invalid"
        return f"<hfsweep results{place}: {counts}>"


class FitResults(Results):
    """The tables of a fit, and those of its best case. Printing it gives the report."""

    @property
    def fit(self) -> pyarrow.Table:
        """A row per unknown."""
        return self._table("fit")

    @property
    def residuals(self) -> pyarrow.Table:
        """A row per measurement."""
        return self._table("residuals")

    @property
    def misfit(self) -> pyarrow.Table:
        """A row per point of the misfit's profiles."""
        return self._table("misfit")

    @property
    def fits(self) -> bool:
        """Whether the fit ran to its end and its residuals were judged to look like noise."""
        verdict = self.fit.schema.metadata.get(b"hfsweep.fits")
        # A fit of format 2 has intervals only if it fits.
        return bool(verdict == b"true" if verdict else self.fit["low"].null_count == 0)

    def __repr__(self) -> str:
        return str(self.fit.schema.metadata[b"hfsweep.fit_report"].decode())


def read(folder: Path, listener: Listener, *, is_kept: bool = True) -> Results:
    streams = _native.read(folder, listener)
    kind = FitResults if "fit" in dict(streams) else Results
    return kind(streams, folder.absolute() if is_kept else None)
