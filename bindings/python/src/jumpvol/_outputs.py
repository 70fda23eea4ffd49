"""The command's CSV and JSON, as data frames and dicts."""

from __future__ import annotations

import csv
import io
import math
import re
from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

from ._wording import rename

#: A JSON object of the command, whose keys docs/commands.md lists.
Json = dict[str, Any]

_DATE_COLUMNS = {"date", "after", "first", "last", "expiry"}
# These hold names, even if one looks like a number or a missing value.
_NAME_COLUMNS = {"scenario", "name", "run", "against", "parameter", "type"}
_MISSING = {"", "NA"}


def read_table(text: str, names: Mapping[str, str] = {}) -> pd.DataFrame:
    """Read the command's CSV. Python's own conversion gives each number back to the last bit."""
    headings, *rows = csv.reader(io.StringIO(text))
    columns = {}
    for i, heading in enumerate(headings):
        columns[_unescape(heading)] = _column(heading, [row[i] for row in rows], names)
    return pd.DataFrame(columns)


def read_days(text: str) -> pd.DataFrame:
    """Read a table with a row a day. An undated series has the returns' numbers in place of dates."""
    return read_table(text).set_index("date")


def _column(heading: str, cells: Sequence[str], names: Mapping[str, str]) -> object:
    if heading not in _NAME_COLUMNS:
        present = [cell for cell in cells if cell not in _MISSING]
        if heading in _DATE_COLUMNS and all(re.fullmatch(r"\d{4}-\d\d-\d\d", cell) for cell in present):
            return pd.to_datetime([None if cell in _MISSING else cell for cell in cells], format="%Y-%m-%d")
        try:
            if _is_count(heading) and len(present) == len(cells) and all(cell.isdigit() for cell in cells):
                return [int(cell) for cell in cells]
            return [math.nan if cell in _MISSING else float(cell) for cell in cells]
        except ValueError:
            pass
    return [rename(_unescape(cell), names) or None for cell in cells]


def _is_count(heading: str) -> bool:
    return heading in _DATE_COLUMNS or heading in ("n", "days", "basel_days") or "_exceedances" in heading


def _unescape(cell: str) -> str:
    """Take off the quote that keeps a spreadsheet from running text as a formula."""
    return re.sub(r"^'(?=\s*[-=+@\t\r])", "", cell)


def parameter_table(parameters: Mapping[str, Json]) -> pd.DataFrame:
    """A row for each parameter, with the JSON's keys as columns."""
    rows = [{key: math.nan if value is None else value for key, value in row.items()} for row in parameters.values()]
    return pd.DataFrame(rows, index=pd.Index(list(parameters), name="parameter"))


def describe(result: Json) -> str:
    """Say which model and returns a result is of."""
    dates = f" from {result['first']} to {result['last']}" if result.get("first") else ""
    given = (result.get("terms") or {}).items()
    terms = [f"{name}={value!r}" for name, value in given if value and value not in ("normal", "none")]
    model = f"{result['model']} ({', '.join(terms)})" if terms else result["model"]
    return f"{model} on {result['n']} returns{dates}"


def format_table(table: pd.DataFrame) -> str:
    formats = {"ess_bulk": "{:.0f}".format, "ess_tail": "{:.0f}".format, "rhat": "{:.3f}".format}
    return str(table.rename_axis(index=None).to_string(formatters=formats, float_format="{:#.4g}".format))
