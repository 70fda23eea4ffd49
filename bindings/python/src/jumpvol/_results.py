"""What follows from runs, or from a model at given parameters."""

from __future__ import annotations

import os
import shutil
import tempfile
from collections.abc import Iterable, Mapping, Sequence
from json import loads
from pathlib import Path
from typing import Any, Literal, Union, overload

import numpy.typing as npt
import pandas as pd

from ._call import Call, is_path, path_text
from ._errors import InputError
from ._folder import StoredRun
from ._outputs import Json, read_table
from ._wording import rename

PathLike = Union[str, "os.PathLike[str]"]
Data = Union[pd.Series, pd.DataFrame, npt.NDArray[Any], Sequence[float], PathLike]
RunLike = Union[StoredRun, PathLike]


@overload
def states(source: RunLike | Data, *, json: Literal[True], **options: object) -> Json: ...
@overload
def states(source: RunLike | Data, *, json: Literal[False] = False, **options: object) -> pd.DataFrame: ...


def states(source: RunLike | Data, *, json: bool = False, **options: object) -> pd.DataFrame | Json:
    """Each day's volatility and jumps, indexed by date: ``bayes filter``.

    ``source`` is a run, or data with ``model`` and ``params``. ``smooth=True`` describes each day given all the days.
    """
    result = _result(_call_on_source("filter", source, options), json)
    return result if isinstance(result, dict) else result.set_index("date")


@overload
def forecast(source: RunLike | Data, *, json: Literal[True], **options: object) -> Json: ...
@overload
def forecast(source: RunLike | Data, *, json: Literal[False] = False, **options: object) -> pd.DataFrame: ...


def forecast(source: RunLike | Data, *, json: bool = False, **options: object) -> pd.DataFrame | Json:
    """Volatility, returns, value at risk and expected shortfall, with a row for each horizon up to ``days``.

    ``source`` is a run, or data with ``model`` and ``params``. ``future`` is a table of the coming regressors.
    """
    return _result(_call_on_source("forecast", source, options), json)


@overload
def smile(run: RunLike | None = None, *, json: Literal[True], **options: object) -> Json: ...
@overload
def smile(run: RunLike | None = None, *, json: Literal[False] = False, **options: object) -> pd.DataFrame: ...


def smile(run: RunLike | None = None, *, json: bool = False, **options: object) -> pd.DataFrame | Json:
    """Option prices and implied volatilities, with a row for each scenario, maturity and strike.

    Give a run, or ``model`` and ``params``. ``quotes``, ``positions`` and ``scenarios`` are tables or paths.
    With ``positions``, the rows are the book's values.
    """
    return _result(call_on_runs("smile", [] if run is None else [run], options), json)


@overload
def backtest(*runs: RunLike, json: Literal[True], **options: object) -> Json: ...
@overload
def backtest(*runs: RunLike, json: Literal[False] = False, **options: object) -> pd.DataFrame: ...


def backtest(*runs: RunLike, json: bool = False, **options: object) -> pd.DataFrame | Json:
    """Score the one-day forecasts of ``learn`` runs, with a row for each run and baseline."""
    return _result(call_on_runs("backtest", runs, options), json)


@overload
def compare(*runs: RunLike, json: Literal[True], **options: object) -> Json: ...
@overload
def compare(*runs: RunLike, json: Literal[False] = False, **options: object) -> pd.DataFrame: ...


def compare(*runs: RunLike, json: bool = False, **options: object) -> pd.DataFrame | Json:
    """Compare models by their evidence, or methods by their posteriors of one model."""
    return _result(call_on_runs("compare", runs, options), json)


def report(*runs: RunLike, out: PathLike = "report.html", **options: object) -> Path:
    """Write the report of one or more runs, and give its path.

    ``out`` is a file if it ends in ``.html``, and otherwise a folder. Any ``charts`` go to a folder beside the page.
    """
    call = call_on_runs("report", runs, options)
    page = write_report(call, Path(path_text(out)))
    call.issue_warnings()
    return page


def write_report(call: Call, out: Path) -> Path:
    if out.suffix.lower() not in (".html", ".htm"):
        call.flags["out"] = out
        return Path(loads(call.run("--json"))["report"])
    if out.is_dir():
        raise InputError(f"{out} is a folder: choose another name for the page")
    out.parent.mkdir(parents=True, exist_ok=True)
    # The command always writes report.html, which must not replace a neighbour of that name.
    with tempfile.TemporaryDirectory(prefix=".jumpvol-", dir=out.parent) as folder:
        call.flags["out"] = folder
        written = loads(call.run("--json"))
        if written["charts"]:
            shutil.copytree(Path(folder, "charts"), out.parent / "charts", dirs_exist_ok=True)
        os.replace(written["report"], out)
    return out


def call_on_runs(command: str, runs: Iterable[RunLike], options: Mapping[str, object]) -> Call:
    call = Call(command, options)
    for run in runs:
        if isinstance(run, StoredRun):
            call.add_run(run._unchanged_path(), run.name)
        elif is_path(run):
            call.add_run(Path(path_text(run)).absolute(), os.fspath(run))
        else:
            raise TypeError(f"a {type(run).__name__} is not a run: give each Run or folder as an argument of its own")
    return call


def _call_on_source(command: str, source: RunLike | Data, options: Mapping[str, object]) -> Call:
    if isinstance(source, StoredRun):
        return call_on_runs(command, [source], options)
    call = Call(command, options)
    call.add_data(source)
    return call


def _result(call: Call, as_json: bool) -> pd.DataFrame | Json:
    result = read_json(call) if as_json else read_table(call.run("--csv"), call.names)
    call.issue_warnings()
    return result


def read_json(call: Call) -> Json:
    """Run a call, and give its JSON with the caller's names for runs and arguments."""
    def with_names(members: Json) -> Json:
        return {key: rename(value, call.names) if isinstance(value, str) else value for key, value in members.items()}

    result: Json = loads(call.run("--json"), object_hook=with_names)
    result["warnings"] = [call.reword(warning) for warning in result["warnings"]]
    return result
