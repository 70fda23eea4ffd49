"""The package's exceptions and warnings."""

import inspect
import os
import warnings


class JumpvolError(Exception):
    """The work failed."""


class InputError(JumpvolError, ValueError):
    """The data or an argument is wrong. The message says how to mend it."""


class JumpvolWarning(UserWarning):
    """A result needs care, as when the chains have not converged."""


def warn(message: str) -> None:
    """Issue a warning at the line that called into this package."""
    package = os.path.dirname(__file__)
    frame = inspect.currentframe()
    level = 1
    while frame is not None and os.path.dirname(frame.f_code.co_filename) == package:
        frame = frame.f_back
        level += 1
    warnings.warn(message, JumpvolWarning, stacklevel=level)
