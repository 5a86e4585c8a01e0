"""Follows one call into the library: its warnings, its progress and Ctrl-C."""

import sys
import time
import warnings

_QUIET_SECONDS = 1.0
_BAR_WIDTH = 30


class Listener:
    """On leaving its `with` block it gives the warnings, and raises what interrupted the call."""

    def __init__(self, noun: str = "cases") -> None:
        self.interruption: BaseException | None = None
        self._noun = noun
        self._warnings: list[str] = []
        self._next_drawing = time.monotonic() + _QUIET_SECONDS
        self._drawn = ""

    def message(self, line: str) -> None:
        if line.startswith("warning: "):
            self._warnings.append(line.removeprefix("warning: "))

    def progress(self, done: int, total: int) -> None:
        is_watched = sys.stderr is not None and (sys.stderr.isatty() or "ipykernel" in sys.modules)
        if is_watched and time.monotonic() >= self._next_drawing:
            self._next_drawing = time.monotonic() + 0.2
            bar = "█" * (_BAR_WIDTH * done // total)
            self._drawn = f"{bar:·<{_BAR_WIDTH}} {done}/{total} {self._noun}"
            print(f"\r{self._drawn}", end="", file=sys.stderr, flush=True)

    def __enter__(self) -> "Listener":
        return self

    def __exit__(self, *_: object) -> None:
        if self._drawn:
            print(f"\r{' ' * len(self._drawn)}\r", end="", file=sys.stderr, flush=True)
        for warning in self._warnings:
            warnings.warn(warning, stacklevel=3)
        if self.interruption is not None:
            raise self.interruption from None
