"""The live explorer, as a process of its own, so that a notebook stays free."""

import os
import subprocess
import sys
import weakref

from ._errors import InputError


class Explorer:
    """A running explorer. It stops with `stop()`, or when this object or Python goes."""

    def __init__(self, process: "subprocess.Popen[str]", address: str) -> None:
        self.address = address
        self._stop = weakref.finalize(self, _stop, process)

    def stop(self) -> None:
        self._stop()

    def __repr__(self) -> str:
        return f"<hfsweep explorer at {self.address}>"


def _stop(process: "subprocess.Popen[str]") -> None:
    process.terminate()
    process.communicate()


def explore(
    start: "str | os.PathLike[str] | None" = None,
    *,
    port: int | None = None,
    browser: bool = True,
    view: str | None = None,
    proxy: str | None = None,
) -> Explorer:
    """Opens the explorer, on the propagation diagram or from a sweep file or a results folder.

    `view` is the code that "Copy this view" gave. `proxy` is an address that is passed on to
    `port`, such as JupyterHub's `https://HUB/user/NAME/proxy/8765`.
    """
    program = "import sys, hfsweep._program as program; sys.exit(program.main())"
    command = [sys.executable, "-c", program, "explore"]
    options = {"port": port, "view": view, "proxy": proxy}
    command += [f"--{name}={value}" for name, value in options.items() if value is not None]
    command += [] if browser else ["--no-browser"]
    command += [] if start is None else ["--", os.fspath(start)]
    process = subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True)
    address = process.stdout.readline().strip() if process.stdout else ""
    if not address:
        raise InputError(process.communicate()[1].strip().removeprefix("error: "))
    return Explorer(process, address)
