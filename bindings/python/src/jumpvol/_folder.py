"""The folder that holds a run."""

from __future__ import annotations

import json
import os
import shutil
import tempfile
import weakref
from pathlib import Path
from typing import NoReturn

from ._errors import JumpvolError


class TemporaryFolder:
    """A folder that is removed with the last reference to this object."""

    def __init__(self) -> None:
        self.path = Path(tempfile.mkdtemp(prefix="jumpvol-")).absolute()
        self._finalizer = weakref.finalize(self, _remove, self.path, os.getpid())

    def keep(self) -> None:
        self._finalizer.detach()

    def remove(self) -> None:
        self._finalizer()

    def __reduce__(self) -> NoReturn:
        raise TypeError("a run in a temporary folder cannot be pickled or copied: call its save(), or give `out`")


def _remove(path: Path, owner: int) -> None:
    if os.getpid() == owner:  # A forked process must leave its parent's runs alone.
        shutil.rmtree(path, ignore_errors=True)


class StoredRun:
    """A run's folder, as it was when this object was made."""

    def __init__(self, path: Path, name: str, temporary: TemporaryFolder | None = None) -> None:
        #: The folder.
        self.path = path
        #: What comparisons call the run.
        self.name = name
        self._temporary = temporary
        self._record = (path / "run.json").read_bytes()

    def _unchanged_path(self) -> Path:
        """The folder, provided that figures read from it now belong with those read before."""
        try:
            record = (self.path / "run.json").read_bytes()
        except OSError as error:
            raise JumpvolError(f"the run in {self.path} is gone ({error.strerror}): make or open it again") from None
        if record != self._record:
            raise JumpvolError(f"the run in {self.path} has been resumed or replaced: read it anew with jumpvol.open")
        return self.path

    def _chain_numbers(self) -> list[int]:
        return list(json.loads(self._record)["outcome"]["chains"])
