"""Python's values and tables, as text that the command reads."""

from __future__ import annotations

import csv
import datetime
import decimal
import io
import json
import numbers
import os
import re
from collections.abc import Hashable, Iterable, Mapping

import numpy as np
import pandas as pd

from ._errors import InputError

_MISSING_WORDS = {"na", "n/a", "nat", "null", "none", "nil", "nd", "missing"}


def is_missing(value: object) -> bool:
    return bool(pd.api.types.is_scalar(value) and pd.isna(value))


def as_text(value: object) -> str:
    """Spell one value. A number keeps every digit, and a time becomes its day in its own zone."""
    if isinstance(value, str):
        return value
    if isinstance(value, os.PathLike):
        return os.fsdecode(value)
    if isinstance(value, (bool, np.bool_)):
        return "true" if value else "false"
    if isinstance(value, (datetime.timedelta, np.timedelta64)):
        return repr(float(pd.Timedelta(value) / pd.Timedelta(days=1)))
    if isinstance(value, (numbers.Integral, decimal.Decimal)):
        return str(value)
    if isinstance(value, numbers.Real):
        return repr(float(value))
    if isinstance(value, np.datetime64):
        return str(value.astype("datetime64[D]"))
    if isinstance(value, pd.Period):
        return as_text(value.start_time)
    if isinstance(value, datetime.date):
        return f"{value.year:04}-{value.month:02}-{value.day:02}"
    raise TypeError(f"a {type(value).__name__} is not a number, a date, text or a path")


class Table:
    """A Series, DataFrame or array, with headings that the command cannot take for anything else."""

    def __init__(self, data: object, argument: str) -> None:
        self._frame = _as_frame(data, argument)
        self._index = _index_columns(self._frame)
        # The command skips a line whose first cell looks like a comment, so such text is put behind an empty column.
        first = self._index[0][1] if self._index else self._frame.iloc[:, :1].to_numpy().ravel()
        if any(isinstance(value, str) and value.lstrip().startswith(("#", "//")) for value in first):
            self._index.insert(0, ("", pd.Index([""] * len(self._frame))))
        self._headings = _headings(self._frame.columns)
        #: The name for the table's file, which reports have in their title.
        self.title = _file_name(data.name if isinstance(data, pd.Series) else None)

    def renamed(self) -> dict[str, str]:
        """The headings that differ from their column's label, by that label."""
        pairs = zip(map(str, self._frame.columns), self._headings)
        return {label: heading for label, heading in pairs if label != heading}

    def column(self, label: object) -> object:
        """The value of --column for a label. A number is a label here too, and never a position."""
        positions = [i for i, own in enumerate(self._frame.columns) if own == label]
        if len(positions) > 1:
            raise InputError(f"data has {len(positions)} columns named {label!r}: keep one")
        if not positions:
            if isinstance(label, str) and not re.fullmatch(r"\s*#?\d+\s*", label):
                return label  # The command matches names in any letter case.
            raise InputError(f"data has no column {label!r}: give `column` one of {list(self._frame.columns)}")
        heading = self._headings[positions[0]]
        if [other.lower() for other in self._headings].count(heading.lower()) == 1:
            return heading
        return f"#{len(self._index) + positions[0] + 1}"

    def to_csv(self) -> bytes:
        headings = [heading for heading, _ in self._index] + self._headings
        columns = [values for _, values in self._index] + [values for _, values in self._frame.items()]
        text = io.StringIO()
        writer = csv.writer(text, lineterminator="\n")
        writer.writerow(headings)
        # With one column, an empty cell would be a blank line, which is not counted as missing.
        missing = "NA" if len(columns) == 1 else ""
        writer.writerows(zip(*([_cell(value, missing) for value in column] for column in columns)))
        return text.getvalue().encode("utf-8", "replace")


def _file_name(name: object) -> str:
    words = " ".join(re.findall(r"\w+", name))[:40].strip() if isinstance(name, str) else ""
    is_device_on_windows = re.fullmatch(r"(?i)con|prn|aux|nul|com\d|lpt\d", words)
    return words if words and not is_device_on_windows else "the data"


def _as_frame(data: object, argument: str) -> pd.DataFrame:
    if isinstance(data, pd.DataFrame):
        frame = data
    elif isinstance(data, pd.Series):
        frame = data.to_frame("value" if data.name is None else data.name)
    elif isinstance(data, (list, tuple, Mapping, np.ndarray)):
        frame = pd.DataFrame(data)
        if list(frame.columns) == [0]:
            frame = frame.set_axis(["value"], axis="columns")
    else:
        raise TypeError(f"{argument} is a {type(data).__name__}: give a pandas Series or DataFrame, an array or a path")
    if frame.empty:
        raise InputError(f"{argument} is empty: give a table with rows and columns")
    return frame


def _index_columns(frame: pd.DataFrame) -> list[tuple[str, Iterable[object]]]:
    """The levels of the index that say more than which row it is, with their headings."""
    columns: list[tuple[str, Iterable[object]]] = []
    taken = {str(label).lower(): values for label, values in frame.items()}
    for level in range(frame.index.nlevels):
        values = frame.index.get_level_values(level)
        heading = _heading(values.name)
        if values.name is None:
            if pd.api.types.is_numeric_dtype(values) and not _are_compact_dates(values):
                continue
            heading = "date" if _are_dates(values) else "label"
        if heading.lower() in taken:
            if list(taken[heading.lower()]) == list(values):
                continue
            if heading.lower() == "date":
                raise InputError("the index and the column named date hold different dates: drop one of them")
            heading += " of the index"
        columns.append((heading, values))
    return columns


def _are_compact_dates(values: pd.Index) -> bool:
    return bool(values.min() >= 1700_01_01 and values.max() <= 2999_12_31)


def _are_dates(values: pd.Index) -> bool:
    return values.inferred_type in ("datetime64", "datetime", "date", "period", "integer", "floating")


def _headings(labels: pd.Index) -> list[str]:
    if isinstance(labels, pd.MultiIndex):
        # One ticker over Open, High, Low and Close adds nothing, and would hide those names.
        varying = [level for level in range(labels.nlevels) if labels.get_level_values(level).nunique() > 1]
        if varying == [0]:
            return [_heading(label[0]) for label in labels]
    headings: list[str] = []
    originals = {str(label).lower() for label in labels}
    for label in labels:
        heading = _heading(label)
        # A respelt label must not come to mean another column.
        while heading != label and (heading.lower() in originals - {str(label).lower()} or heading in headings):
            heading += " again"
        headings.append(heading)
    return headings


def _heading(label: Hashable) -> str:
    """Spell a label so that it is no number, date, comment, list or missing value."""
    text = " ".join(map(str, label)) if isinstance(label, tuple) else str(label)
    text = " ".join(re.sub(r'[,;|="]', " ", text).split())
    is_word = re.match(r"(\d\. |[\^.%_]\s?)?[^\W\d_]", text) is not None
    if is_word and text.lower() not in _MISSING_WORDS and not re.fullmatch(r"(?i)nan|inf(inity)?", text):
        return text
    return f"column_{text}"


def _cell(value: object, missing: str) -> str:
    if is_missing(value):
        return missing
    if isinstance(value, (bool, np.bool_)):
        return "1" if value else "0"
    try:
        text = as_text(value)
    except TypeError:  # A column that no model reads may hold anything.
        text = str(value)
    return " ".join(text.splitlines())


def scenarios_toml(scenarios: object) -> bytes:
    """Spell a DataFrame with a row for each scenario, a list of dicts, or a dict of dicts by name."""
    if isinstance(scenarios, pd.DataFrame):
        if "name" not in scenarios.columns:
            scenarios = scenarios.assign(name=scenarios.index)
        scenarios = scenarios.to_dict("records")
    elif isinstance(scenarios, Mapping) and all(isinstance(parts, Mapping) for parts in scenarios.values()):
        scenarios = [{"name": name, **parts} for name, parts in scenarios.items()]
    if not isinstance(scenarios, (list, tuple)) or not all(isinstance(parts, Mapping) for parts in scenarios):
        raise TypeError("scenarios must be a DataFrame, a list of dicts, a dict of dicts by name, or a path")
    lines = []
    for scenario in scenarios:
        lines.append("[[scenario]]")
        for key, value in scenario.items():
            if not is_missing(value):
                lines.append(_toml_pair(str(key).replace("_", "-"), value))
    return "\n".join(lines).encode("utf-8", "replace")


def _toml_pair(key: str, value: object) -> str:
    text = as_text(value)
    if key == "name" or not isinstance(value, (numbers.Real, decimal.Decimal)):
        text = json.dumps(text, ensure_ascii=False)
    return f"{json.dumps(key, ensure_ascii=False)} = {text}"
