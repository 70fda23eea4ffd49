"""Finding the command, running it, and stopping it."""

from __future__ import annotations

import os
import queue
import shutil
import signal
import subprocess
import sys
import tempfile
import threading
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path

from ._errors import JumpvolError

# Windows delivers Ctrl-C only between waits, so none may be long.
_WAIT_SECONDS = 0.1


def executable() -> Path:
    """The ``bayes`` in use: that of the variable JUMPVOL_BAYES, or else the package's own, or else the one on PATH."""
    chosen = os.environ.get("JUMPVOL_BAYES")
    if chosen:
        found = shutil.which(chosen)
        if found is None:
            raise JumpvolError(f"JUMPVOL_BAYES is {chosen!r}, which is not a program: correct it, or unset it")
        return Path(found).absolute()
    own = Path(__file__).parent / "bin" / ("bayes.exe" if sys.platform == "win32" else "bayes")
    if own.is_file():
        return own
    found = shutil.which("bayes")
    if found is None:
        raise JumpvolError("the command bayes is missing: install jumpvol with pip, or name it in JUMPVOL_BAYES")
    return Path(found).absolute()


def execute(arguments: Sequence[str], on_line: Callable[[str], None]) -> tuple[int, str]:
    """Run the command, and give its exit code and standard output.

    ``on_line`` gets each line of standard error as it comes, in the caller's thread.
    """
    with tempfile.TemporaryFile() as output:
        child = _start([str(executable()), *arguments], output.fileno())
        lines: queue.SimpleQueue[bytes | None] = queue.SimpleQueue()
        reader = threading.Thread(target=_read_lines, args=(child.stderr, lines), daemon=True)
        try:
            reader.start()
            _relay(lines, on_line)
            child.wait()
        finally:
            _stop(child)
            reader.join()
            if child.stderr is not None:
                child.stderr.close()
        output.seek(0)
        return child.returncode, output.read().decode("utf-8", "replace")


def _start(command: list[str], stdout: int) -> subprocess.Popen[bytes]:
    # A second interrupt ends the command without a checkpoint. In a group of its own it gets only ours,
    # whether Ctrl-C came to the terminal's whole group or to Python alone.
    flags = 0
    if sys.platform == "win32":
        flags = subprocess.CREATE_NEW_PROCESS_GROUP
    try:
        return subprocess.Popen(
            command, stdin=subprocess.DEVNULL, stdout=stdout, stderr=subprocess.PIPE,
            start_new_session=True, creationflags=flags,
        )
    except OSError as error:
        raise JumpvolError(f"cannot start {command[0]}: {error}") from error


def _read_lines(stream: Iterable[bytes], lines: queue.SimpleQueue[bytes | None]) -> None:
    try:
        for line in stream:
            lines.put(line)
    finally:
        lines.put(None)


def _relay(lines: queue.SimpleQueue[bytes | None], on_line: Callable[[str], None]) -> None:
    while True:
        try:
            line = lines.get(timeout=_WAIT_SECONDS)
        except queue.Empty:
            continue
        if line is None:
            return
        on_line(line.decode("utf-8", "replace").rstrip("\r\n"))


def _stop(child: subprocess.Popen[bytes]) -> None:
    """Interrupt the command if it still runs, and let it save its work. Another Ctrl-C kills it."""
    try:
        if child.poll() is None:
            _interrupt(child)
        while child.poll() is None:
            try:
                child.wait(_WAIT_SECONDS)
            except subprocess.TimeoutExpired:
                continue
    finally:
        child.kill()
        child.wait()


def _interrupt(child: subprocess.Popen[bytes]) -> None:
    if sys.platform == "win32":
        try:
            child.send_signal(signal.CTRL_BREAK_EVENT)
        except OSError:  # There is no console. The last checkpoint stays.
            child.kill()
    else:
        child.send_signal(signal.SIGINT)
