"""What hfsweep raises."""


class InputError(ValueError):
    """An input is at fault. The message is the one that the program gives."""


class SolveError(RuntimeError):
    """The one case of `solve` failed."""
