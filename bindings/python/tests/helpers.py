"""The command itself, as the reference for the package."""

from __future__ import annotations

import io
import json
import subprocess
from typing import Any

import pandas as pd

import jumpvol

PARAMS = {"mu": 0.0, "phi": 0.9, "sigma": 0.2}


def command(words: str, *paths: object) -> str:
    arguments = [str(jumpvol.executable()), *words.split(), *map(str, paths)]
    return subprocess.run(arguments, capture_output=True, encoding="utf-8", check=True, timeout=60).stdout


def command_json(words: str, *paths: object) -> Any:
    return json.loads(command(words, *paths, "--json"))


def assert_same_numbers(table: pd.DataFrame, text: str) -> None:
    """Every column of numbers in the CSV is in the table, to the last bit."""
    expected = pd.read_csv(io.StringIO(text), float_precision="round_trip", comment="#")
    expected = expected.dropna(axis="columns", how="all").select_dtypes("number")
    assert len(expected) > 0 and len(expected.columns) > 1
    got = table.reset_index()[expected.columns]
    pd.testing.assert_frame_equal(got, expected, check_exact=True, check_dtype=False)
