"""A posterior, and all that follows from it."""

from __future__ import annotations

import html
import importlib
import os
import shutil
import tempfile
import textwrap
from pathlib import Path
from typing import Any, Literal, overload

import pandas as pd

from . import _results
from ._call import path_text
from ._errors import InputError
from ._folder import StoredRun, TemporaryFolder
from ._outputs import Json, describe, format_table, parameter_table, read_days, read_table
from ._results import PathLike

_SAMPLER_COLUMNS = {"lp__": "lp", "accept_stat__": "acceptance_rate"}


class Run(StoredRun):
    """The result of ``sample``, ``learn`` or ``open``.

    A run made without ``out`` lives in a temporary folder for as long as this object does. ``save`` keeps it.
    """

    def __init__(self, path: Path, name: str, result: Json, temporary: TemporaryFolder | None = None) -> None:
        super().__init__(path, name, temporary)
        #: All that the command prints with --json.
        self.json = result
        self._page: str | None = None

    @property
    def summary(self) -> pd.DataFrame:
        """A row for each free parameter. For ``learn``, these are of the last day."""
        # The JSON has the parameters in alphabetical order, and their priors in the model's.
        names = [prior.partition("=")[0] for prior in self.json["priors"]]
        return parameter_table(self.json["parameters"]).loc[names]

    @property
    def log_evidence(self) -> float | None:
        """The log marginal likelihood, if the method gives one."""
        value = self.json["log_evidence"]
        return None if value is None else float(value)

    @property
    def converged(self) -> bool | None:
        """Whether the chains converged. It is None for ``learn``, which has none."""
        return bool(self.json["converged"]) if "converged" in self.json else None

    @property
    def warnings(self) -> list[str]:
        """The warnings that hold for the run."""
        return list(self.json["warnings"])

    @property
    def returns(self) -> pd.Series:
        """The log returns that were used, by date."""
        return read_days(self._read("returns.csv"))["log_return"]

    @property
    def draws(self) -> pd.DataFrame:
        """The draws of ``sample``: a column for each free parameter, indexed by chain and draw."""
        return self._chains().drop(columns=list(_SAMPLER_COLUMNS))

    @property
    def track(self) -> pd.DataFrame:
        """The posterior of ``learn`` on each day, given the returns up to it."""
        if self.converged is not None:
            raise InputError("a run of jumpvol.sample has no track: use its states(), or jumpvol.learn")
        return read_days(self._read("track.csv"))

    def to_arviz(self) -> Any:
        """The draws as ArviZ takes them: a DataTree, or an InferenceData before ArviZ 1."""
        chains = self._chains()
        try:
            arviz = importlib.import_module("arviz")
        except ImportError as error:
            raise ImportError("to_arviz needs ArviZ: pip install arviz") from error
        arrays = {name: column.unstack("draw").to_numpy() for name, column in chains.items()}
        statistics = {theirs: arrays.pop(ours) for ours, theirs in _SAMPLER_COLUMNS.items()}
        groups = {"posterior": arrays, "sample_stats": statistics}
        return arviz.from_dict(**groups) if arviz.__version__.startswith("0.") else arviz.from_dict(groups)

    @overload
    def states(self, *, json: Literal[True], **options: object) -> Json: ...
    @overload
    def states(self, *, json: Literal[False] = False, **options: object) -> pd.DataFrame: ...

    def states(self, **options: Any) -> Any:
        """Each day's volatility and jumps: see ``jumpvol.states``."""
        return _results.states(self, **options)

    @overload
    def forecast(self, *, json: Literal[True], **options: object) -> Json: ...
    @overload
    def forecast(self, *, json: Literal[False] = False, **options: object) -> pd.DataFrame: ...

    def forecast(self, **options: Any) -> Any:
        """Volatility, returns and risks on the coming days: see ``jumpvol.forecast``."""
        return _results.forecast(self, **options)

    @overload
    def smile(self, *, json: Literal[True], **options: object) -> Json: ...
    @overload
    def smile(self, *, json: Literal[False] = False, **options: object) -> pd.DataFrame: ...

    def smile(self, **options: Any) -> Any:
        """Option prices and implied volatilities: see ``jumpvol.smile``."""
        return _results.smile(self, **options)

    @overload
    def backtest(self, *, json: Literal[True], **options: object) -> Json: ...
    @overload
    def backtest(self, *, json: Literal[False] = False, **options: object) -> pd.DataFrame: ...

    def backtest(self, **options: Any) -> Any:
        """The scores of the one-day forecasts: see ``jumpvol.backtest``."""
        return _results.backtest(self, **options)

    def report(self, out: PathLike = "report.html", **options: object) -> Path:
        """Write the report, and give its path: see ``jumpvol.report``."""
        return _results.report(self, out=out, **options)

    def save(self, out: PathLike) -> Run:
        """Copy the run to a new or empty folder, where it lives from now on, and give it back."""
        source = self._unchanged_path()
        target = Path(path_text(out)).absolute()
        if target.exists() and (not target.is_dir() or any(target.iterdir())):
            raise FileExistsError(f"{os.fspath(out)} exists and is not an empty folder: choose another, or remove it")
        if source.resolve() in target.resolve().parents:
            raise InputError(f"{os.fspath(out)} lies inside the run's own folder: choose another")
        target.parent.mkdir(parents=True, exist_ok=True)
        # The folder appears whole or not at all.
        with tempfile.TemporaryDirectory(prefix=".jumpvol-", dir=target.parent) as staging:
            copy = shutil.copytree(source, Path(staging, "run"))
            if target.exists():
                target.rmdir()
            os.rename(copy, target)
        self.path = target
        self.name = os.fspath(out)
        self._temporary = None
        return self

    def __repr__(self) -> str:
        table = self.summary
        table = table[[column for column in table.columns if not column.startswith("mcse_")]]
        lines = [f"Posterior of {describe(self.json)}", "", format_table(table), "", self._method()]
        if self.log_evidence is not None:
            error = self.json.get("log_evidence_error")
            lines.append(f"Log evidence: {self.log_evidence:.2f}" + ("." if error is None else f" ± {error:.2f}."))
        lines += [textwrap.fill(f"Warning: {warning}", 100, subsequent_indent="  ") for warning in self.warnings]
        return "\n".join(lines)

    def _repr_html_(self) -> str:
        """The report, in a frame that keeps its styles out of the notebook."""
        if self._page is None:
            # In such a frame, a bare #part would lead to the notebook's own address.
            self._page = self._report_page().replace('<a href="#', '<a href="about:srcdoc#')
        return (
            f'<iframe title="Report of {html.escape(self.name)}" sandbox="" '
            f'style="width: 100%; height: 720px; border: 0" srcdoc="{html.escape(self._page)}"></iframe>'
        )

    def _report_page(self) -> str:
        if (self.path / "report.html").is_file():
            return self._read("report.html")
        with tempfile.TemporaryDirectory(prefix="jumpvol-") as folder:
            call = _results.call_on_runs("report", [self], {"progress": False})
            return _results.write_report(call, Path(folder)).read_text(encoding="utf-8")

    def _method(self) -> str:
        result = self.json
        if self.converged is None:
            return f"On the last day, by {result['method']} with {result['particles']} particles."
        verdict = "Converged" if self.converged else "NOT CONVERGED"
        return f"{verdict}: {result['chains']} chains of {result['draws']} draws by {result['sampler']}."

    def _read(self, file: str) -> str:
        return (self._unchanged_path() / file).read_text(encoding="utf-8")

    def _chains(self) -> pd.DataFrame:
        if self.converged is None:
            raise InputError("a run of jumpvol.learn has no chains of draws: use its track, or jumpvol.sample")
        chains = {}
        for number in self._chain_numbers():
            lines = self._read(f"chain-{number}.csv").splitlines()
            chains[number] = read_table("\n".join(line for line in lines if not line.startswith("#")))
        return pd.concat(chains, names=["chain", "draw"])
