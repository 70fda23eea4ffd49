"""One call of the command: Python's arguments in; its output, warnings and errors out."""

from __future__ import annotations

import functools
import os
import re
import sys
import tempfile
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

import pandas as pd

from ._errors import InputError, JumpvolError, warn
from ._inputs import Table, as_text, is_missing, scenarios_toml
from ._process import executable, execute
from ._wording import argument_name, rename, reword

_EXIT_USAGE = 2
_EXIT_INTERRUPTED = 130

# Any flag takes a DataFrame as a file. These take a Series or a dict as one too.
_TABLE_FLAGS = {"with", "future", "quotes", "positions"}
_PATH_FLAGS = _TABLE_FLAGS | {"out", "scenarios", "save-scenarios"}
# These take a Series as NAME=VALUE pairs. The others take it as a list of its values.
_PAIR_FLAGS = {"params", "fix", "prior", "where"}
# These name columns.
_COLUMN_FLAGS = {"regressors", "variance-regressors", "realized", "where"}

# The file that stands for an argument. A learn run remembers that of an earlier call, too.
_INPUT_FILE = r"[/\\]jumpvol-input-\w+[/\\]\d+-(\w+)"


def is_path(value: object) -> bool:
    return isinstance(value, (str, os.PathLike))


def path_text(path: object) -> str:
    """Spell a path so that the command takes it for a file, even if it is ``-``."""
    text = os.path.expanduser(as_text(path))
    return os.path.join(os.curdir, text) if text == "-" else text


class Call:
    """Gathers what a command needs, and runs it."""

    def __init__(self, command: str, options: Mapping[str, object]) -> None:
        self.command = command
        self.flags = _by_flag(options)
        self.progress = bool(self.flags.pop("progress", True))
        #: What to call the paths that the caller did not write.
        self.names: dict[str, str] = {}
        self._operands: list[str] = []
        self._data: Table | None = None
        self._headings: dict[str, str] = {}
        self._has_tables = False
        self._warnings: list[str] = []
        self._error: list[str] = []

    def add_data(self, data: object) -> None:
        if is_path(data):
            self._operands.append(path_text(data))
            return
        table = self._table(data, "data")
        if "column" in self.flags:
            self.flags["column"] = table.column(self.flags["column"])
        self._data = table

    def add_run(self, folder: Path, name: str) -> None:
        self._operands.append(str(folder))
        unique = name
        count = 1
        while unique in self.names.values():
            count += 1
            unique = f"{name} ({count})"
        self.names.setdefault(str(folder), unique)

    def run(self, output_flag: str) -> str:
        """Give what the command prints with --json or --csv. Its warnings wait for ``issue_warnings``."""
        with tempfile.TemporaryDirectory(prefix="jumpvol-input-") as folder:
            operands = self._operands if self._data is None else [self._write_data(self._data, Path(folder))]
            arguments = [self.command, output_flag, *self._spell_flags(Path(folder)), "--", *operands]
            code, output = execute(arguments, self._take_line)
        if code == 0:
            return output
        if code == _EXIT_INTERRUPTED:
            raise KeyboardInterrupt
        if "with" not in self.flags and re.search(_INPUT_FILE, "".join(self._error)) and self.command == "learn":
            raise InputError("the run was made with a table in `with_`, which it does not keep: give `with_` again")
        message = self.reword("\n".join(self._error)) or f"bayes {self.command} ended with code {code}"
        if message.startswith("unexpected keyword argument"):
            raise TypeError(message)
        # A warning may explain the error. A filter that turns it into an exception must not hide that.
        try:
            self.issue_warnings()
        except Warning:
            pass
        raise InputError(message) if code == _EXIT_USAGE and not message.startswith("panic:") else JumpvolError(message)

    def issue_warnings(self) -> None:
        for message in self._warnings:
            warn(self.reword(message))

    def reword(self, message: str) -> str:
        message = re.sub(re.escape(tempfile.gettempdir()) + _INPUT_FILE, r"\1", message)
        message = rename(reword(message), self.names)
        if self._has_tables and re.search(r"\blines? \d", message):
            message += " [line 2 is a table's first row]"
        return message

    def _take_line(self, line: str) -> None:
        if self._error or line.startswith(("bayes: ", "panic: ", "fatal error: ")):
            self._error.append(line.removeprefix("bayes: "))
        elif line.startswith("warning: "):
            self._warnings.append(line.removeprefix("warning: "))
        elif self.progress and sys.stderr is not None:
            print(self.reword(line), file=sys.stderr, flush=True)

    def _table(self, data: object, argument: str) -> Table:
        table = Table(data, argument)
        self._has_tables = True
        self._headings.update(table.renamed())
        return table

    def _write_data(self, table: Table, folder: Path) -> str:
        file = folder / "data" / table.title
        file.parent.mkdir()
        file.write_bytes(table.to_csv())
        self.names[str(file)] = "data"
        return str(file)

    def _spell_flags(self, folder: Path) -> list[str]:
        # Tables come first, since other flags may name their columns.
        flags = {flag: self._with_files(flag, value, folder) for flag, value in self.flags.items()}
        arguments = []
        for flag, value in flags.items():
            try:
                texts = self._texts(flag, value)
            except TypeError as error:
                raise TypeError(f"`{argument_name(flag)}`: {error}") from None
            # Behind the equals sign, a value that begins with a dash stays a value.
            arguments += [f"--{flag}={text}" for text in texts]
        return arguments

    def _with_files(self, flag: str, value: object, folder: Path) -> object:
        """Write the tables in a flag's value to files, and put their paths in their place."""
        name = argument_name(flag)
        if is_path(value):
            return path_text(value) if flag in _PATH_FLAGS else value
        if flag == "with" and isinstance(value, (list, tuple)):
            return [self._with_files(flag, item, folder) for item in value]
        if flag == "scenarios":
            content = scenarios_toml(value)
        elif flag in _TABLE_FLAGS or isinstance(value, pd.DataFrame):
            content = self._table(value, name).to_csv()
        else:
            return value
        file = folder / f"{len(os.listdir(folder))}-{name}"
        file.write_bytes(content)
        return file

    def _texts(self, flag: str, value: object) -> list[str]:
        """The values to give a flag: one for each time that it is repeated."""
        if isinstance(value, Mapping) or (isinstance(value, pd.Series) and flag in _PAIR_FLAGS):
            items = [f"{self._heading(flag, name)}={_flag_text(flag, item)}" for name, item in value.items()]
        elif isinstance(value, Iterable) and not isinstance(value, (str, bytes)):
            items = [self._item(flag, item) for item in value]
        else:
            return [self._item(flag, value)]
        if not items or flag in _repeatable_flags(executable(), self.command):
            return items
        for item in items:
            if "," in item:
                raise InputError(f"an item of `{argument_name(flag)}` cannot hold a comma, as {item!r} does")
        # Joined, a list is refused by a flag that takes one value. Repeated, all but the last would be ignored.
        return [",".join(items)]

    def _heading(self, flag: str, label: object) -> str:
        return self._headings.get(str(label), str(label)) if flag == "where" else str(label)

    def _item(self, flag: str, value: object) -> str:
        if flag not in _COLUMN_FLAGS:
            return _flag_text(flag, value)
        text = str(value)
        if text in self._headings:
            return self._headings[text]
        for label, heading in self._headings.items():
            place = rf"^{re.escape(label)}(?==)" if flag == "where" else rf"(?<=[=(]){re.escape(label)}(?=\)*$)"
            text = heading.join(re.split(place, text))
        return text


def _by_flag(options: Mapping[str, object]) -> dict[str, object]:
    flags: dict[str, object] = {}
    for name, value in options.items():
        flag = name.rstrip("_").replace("_", "-")
        if flag in ("csv", "json", "help") or not re.fullmatch(r"[A-Za-z][\w-]*", flag):
            raise TypeError(f"unexpected keyword argument `{name}`")
        if value is None:
            continue
        if flag in flags:
            raise TypeError(f"`{argument_name(flag)}` is given twice: keep one")
        flags[flag] = value
    return flags


def _flag_text(flag: str, value: object) -> str:
    if is_missing(value):
        raise InputError(f"`{argument_name(flag)}` holds the missing value {value}: give a value, or leave it out")
    if flag == "to" and isinstance(value, pd.Period):
        value = value.end_time
    text = as_text(value)
    if isinstance(value, float) and flag != "where":
        return text.removesuffix(".0")  # So that draws=1e4 is a count.
    return text


@functools.lru_cache(maxsize=None)
def _repeatable_flags(program: Path, command: str) -> Sequence[str]:
    """The flags that take a list by being repeated, as the program's help says."""
    _, text = execute([command, "--help"], lambda line: None)
    return re.findall(r"^\s+(?:-\w, )?--([\w-]+) .*\(repeatable\)", text, re.MULTILINE)
