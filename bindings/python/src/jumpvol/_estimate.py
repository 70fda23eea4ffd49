"""Estimating a model's parameters, and opening a stored run."""

from __future__ import annotations

import os
import sys
import textwrap
from pathlib import Path

import pandas as pd

from ._call import Call, path_text
from ._errors import InputError
from ._folder import TemporaryFolder
from ._outputs import Json, describe, format_table, parameter_table
from ._results import Data, PathLike, call_on_runs, read_json
from ._run import Run


def sample(data: Data, model: str | None = None, *, out: PathLike | None = None, **options: object) -> Run:
    """Sample the posterior of a model's parameters: ``bayes sample``.

    ``data`` holds prices or returns: a Series or DataFrame, an array, a path, or ``"builtin:djia"``.
    ``out`` is a folder to store the run in. Other keywords are the command's flags, such as ``from_="1985"``,
    ``fix={"mu": 0}`` and ``seed=2``. ``progress=False`` silences the notes and progress.
    """
    return _make_run("sample", data, model, out, options)


def learn(data: Data, model: str | None = None, *, out: PathLike | None = None, **options: object) -> Run:
    """Track the posterior day by day: ``bayes learn``. The arguments are as for ``sample``.

    With ``out`` and ``resume=True``, a stored run takes in the new days, and needs no ``model``.
    """
    return _make_run("learn", data, model, out, options)


def open(path: PathLike, **options: object) -> Run:
    """Open a stored run, whether Python, R or the command made it."""
    if "out" in options:
        raise TypeError("unexpected keyword argument `out`: to copy a run, call its save()")
    call = call_on_runs("summary", [path], options)
    result = read_json(call)
    run = Run(Path(path_text(path)).absolute(), os.fspath(path), result)
    call.issue_warnings()
    return run


class Fit:
    """The result of ``fit``."""

    def __init__(self, result: Json) -> None:
        #: All that the command prints with --json.
        self.json = result
        self.loglik: float = result["loglik"]
        self.aic: float = result["aic"]
        self.bic: float = result["bic"]
        self.warnings: list[str] = result["warnings"]
        #: A row for each free parameter, with its estimate and standard errors.
        self.summary: pd.DataFrame = parameter_table(result["parameters"])

    def __repr__(self) -> str:
        lines = [f"Maximum likelihood of {describe(self.json)}", "", format_table(self.summary), ""]
        lines.append(f"Log-likelihood: {self.loglik:.2f}. AIC: {self.aic:.2f}. BIC: {self.bic:.2f}.")
        lines += [textwrap.fill(f"Warning: {warning}", 100, subsequent_indent="  ") for warning in self.warnings]
        return "\n".join(lines)


def fit(data: Data, model: str | None = None, **options: object) -> Fit:
    """Estimate by maximum likelihood: ``bayes fit``. The arguments are as for ``sample``."""
    call = Call("fit", {"model": model, **options})
    call.add_data(data)
    result = Fit(read_json(call))
    call.issue_warnings()
    return result


def _make_run(command: str, data: Data, model: str | None, out: PathLike | None, options: dict[str, object]) -> Run:
    call = Call(command, {"model": model, **options})
    call.add_data(data)
    temporary = None
    if out is not None:
        name = os.fspath(out)
        if not name:
            raise InputError("`out` is empty: name a folder, or leave it out")
        folder = Path(path_text(out)).absolute()
    elif call.flags.get("resume") or call.flags.get("rewind"):
        raise InputError("there is no run to go on with: name its folder in `out`")
    else:
        name = str(model)
        temporary = TemporaryFolder()
        folder = temporary.path / (name if name.replace("-", "_").isidentifier() else "run")
        call.flags.setdefault("no-report", True)  # It is made when it is asked for.
    call.flags["out"] = folder
    call.names[str(folder)] = name
    try:
        result = read_json(call)
    except KeyboardInterrupt:
        _keep_checkpoint(folder, temporary)
        raise
    except Exception:
        if temporary is not None:
            temporary.remove()
        raise
    run = Run(folder, name, result, temporary)
    call.issue_warnings()
    return run


def _keep_checkpoint(folder: Path, temporary: TemporaryFolder | None) -> None:
    if not (folder / "checkpoint.bin").exists():
        if temporary is not None:
            temporary.remove()
        return
    if temporary is not None:
        temporary.keep()
    print(f"Interrupted. The same call with out={str(folder)!r}, resume=True goes on from the last checkpoint.",
          file=sys.stderr)
