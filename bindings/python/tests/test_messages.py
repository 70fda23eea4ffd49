"""Errors, warnings and progress."""

from __future__ import annotations

import pandas as pd
import pytest
from helpers import PARAMS

import jumpvol
from jumpvol._wording import reword


@pytest.mark.parametrize("options, error, message", [
    ({"max_drows": 5}, TypeError, "unexpected keyword argument `max_drows`. Did you mean `max_draws`"),
    ({"from_": "x"}, jumpvol.InputError, "`from_`|from_="),
    ({"from_": 2021, "from": 2021}, TypeError, "twice"),
    ({"chains": [2, 3]}, jumpvol.InputError, "`chains`.*one whole number"),
    ({"chains": -1}, jumpvol.InputError, "`chains` is -1"),
    ({"seed": object()}, TypeError, "`seed`"),
    ({"ess": float("nan")}, jumpvol.InputError, "`ess` holds the missing value"),
    ({"missing": ["1,5"]}, jumpvol.InputError, "cannot hold a comma"),
    ({"resume": True}, jumpvol.InputError, "`out`"),
    ({"csv": True}, TypeError, "`csv`"),
    ({"with_": pd.DataFrame({"x": [1.5, 2.5]}), "regressors": "x"}, jumpvol.InputError, "with_"),
])
def test_errors(options: dict[str, object], error: type[Exception], message: str, prices: pd.Series) -> None:
    with pytest.raises(error, match=message) as caught:
        jumpvol.sample(prices, "logsv", out=None, **options)
    assert "--" not in str(caught.value)
    assert "jumpvol-" not in str(caught.value)


def test_bad_data(prices: pd.Series) -> None:
    with pytest.raises(ValueError, match=r"^data: line 5: the price -1.*line 2 is a table's first row"):
        jumpvol.fit(prices.mask(prices.index == prices.index[3], -1), "logsv")
    with pytest.raises(ValueError, match="empty"):
        jumpvol.fit([], "logsv")


def test_a_warning_points_at_the_caller(sampled: jumpvol.Run) -> None:
    with pytest.warns(jumpvol.JumpvolWarning) as caught:
        jumpvol.open(sampled.path)
    assert any("not converged" in str(w.message) and "`draws`" in str(w.message) for w in caught)
    assert {w.filename for w in caught} == {__file__}
    assert "--" not in " ".join(sampled.warnings)


def test_progress(prices: pd.Series, capsys: pytest.CaptureFixture[str]) -> None:
    jumpvol.fit(prices, "logsv", fix={"phi": 0.9, "sigma": 0.2})
    shown = capsys.readouterr().err
    assert "data: 69 returns" in shown and "finding the maximum" in shown
    jumpvol.states(prices, model="logsv", params=PARAMS, progress=False)
    assert capsys.readouterr().err == ""


def test_a_missing_program(monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.setenv("JUMPVOL_BAYES", "/no/such/bayes")
    with pytest.raises(jumpvol.JumpvolError, match="JUMPVOL_BAYES"):
        jumpvol.open("run")


@pytest.mark.parametrize("theirs, ours", [
    ("give --values prices, log or simple (subtract 1)", 'give values="prices", "log" or "simple" (subtract 1)'),
    ("Raise --max-draws (--resume goes on)", "Raise `max_draws` (resume=True goes on)"),
    ("Run again with --accuracy 2.5.", "Run again with accuracy=2.5."),
    ("narrow --from and --to", "narrow `from_` and `to`"),
    ("give --prior 'b=normal(0,1)'", 'give prior="b=normal(0,1)"'),
    ("draw it with bayes report --charts", "draw it with jumpvol.report with `charts`"),
    ('no column "a --b" in x--y.csv', 'no column "a --b" in x--y.csv'),
    ("try --a-new-flag", "try `a_new_flag`"),
])
def test_wording(theirs: str, ours: str) -> None:
    assert reword(theirs) == ours
