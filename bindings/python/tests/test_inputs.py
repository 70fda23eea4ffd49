"""However the data are held, the command reads the same numbers."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pytest
from helpers import PARAMS, assert_same_numbers, command

import jumpvol

FILTER = "filter --model logsv --params mu=0,phi=0.9,sigma=0.2"


def states(data: object, **options: object) -> pd.DataFrame:
    return jumpvol.states(data, model="logsv", params=PARAMS, json=False, **options)


@pytest.fixture(scope="module")
def expected(prices_file: Path) -> str:
    return command(FILTER, prices_file)


SHAPES: dict[str, Callable[[pd.Series], object]] = {
    "series": lambda p: p,
    "unnamed": lambda p: p.rename(None),
    "east of UTC": lambda p: p.tz_localize("Asia/Tokyo"),
    "late, west of UTC": lambda p: p.shift(23, freq=pd.Timedelta(hours=1)).tz_localize("America/New_York"),
    "periods": lambda p: p.to_period("D"),
    "date objects": lambda p: p.set_axis(p.index.date),
    "text dates": lambda p: p.set_axis(p.index.strftime("%Y-%m-%d")),
    "integer dates": lambda p: p.set_axis(p.index.strftime("%Y%m%d").astype(int)),
    "newest first": lambda p: p.iloc[::-1],
    "nullable": lambda p: p.astype("Float64"),
    "date column": lambda p: p.tz_localize("Asia/Tokyo").rename_axis("when").reset_index().set_axis(p.index.day),
    "date twice": lambda p: p.rename_axis("Date").reset_index().set_index("Date", drop=False),
    "extra columns": lambda p: p.to_frame().assign(note='a, "b"\nc', gap=np.nan, Volume=7, held=[[1]] * len(p)),
    "ticker in the index": lambda p: pd.concat({"ABC": p}, names=["ticker", "date"]),
    "yfinance": lambda p: pd.DataFrame({("Open", "ABC"): p + 1, ("Close", "ABC"): p}),
}


@pytest.mark.parametrize("shape", SHAPES)
def test_shapes(shape: str, prices: pd.Series, expected: str) -> None:
    table = states(SHAPES[shape](prices))
    assert_same_numbers(table, expected)
    assert list(table.index) == list(prices.index[1:])


@pytest.mark.parametrize(
    "label", [0, 1, "2", 7203.5, "7203.T", "-x", "--help", "a,b", 'a "b"', "a;b\nc", "# n", "NA", "", "日経", "^DJI",
              "Close (USD)", ("Close", "ABC")]
)
def test_awkward_column_names(label: object, prices: pd.Series, expected: str) -> None:
    frame = pd.DataFrame({"other": prices.iloc[::-1].to_numpy(), label: prices})
    assert_same_numbers(states(frame, column=label), expected)


def test_names_that_differ_only_in_case(prices: pd.Series, expected: str) -> None:
    assert_same_numbers(states(pd.DataFrame({"abc": prices**2, "ABC": prices}), column="ABC"), expected)


def test_a_number_is_never_a_position(prices: pd.Series) -> None:
    with pytest.raises(jumpvol.InputError, match="no column 2"):
        states(pd.DataFrame({"a": prices, "b": prices}), column=2)


def test_arrays_keep_every_bit() -> None:
    returns = np.random.default_rng(2).normal(0, 0.01, 40)
    returns[3] = 1e-7
    for data in (returns, list(returns), returns[:, None], pd.Series(returns), returns.astype("float32")):
        table = states(data, values="log")
        assert list(table["log_return"]) == np.ravel(data).tolist()
        assert list(table.index) == list(range(1, 41))


def test_missing_values(prices: pd.Series) -> None:
    gaps = prices.mask(prices.index.day == 10)
    whole = states(gaps.dropna())
    assert len(whole) == len(prices) - 3
    assert states(gaps).equals(whole)
    assert states(gaps.astype("Float64")).equals(whole)
    assert states(gaps.fillna(-7), missing=[-7, -8]).equals(whole)
    assert list(states(gaps.to_numpy())["log_return"]) == list(whole["log_return"])
    with pytest.raises(jumpvol.InputError):
        states(gaps.fillna(np.inf))


def test_where(prices: pd.Series, expected: str) -> None:
    stacked = pd.concat({"-A, Inc.": prices, "B": prices**2}, names=["firm", "date"]).reset_index().assign(book="x")
    assert_same_numbers(states(stacked, where={"firm": "-A, Inc.", "book": "x"}), expected)


def test_from_and_to(prices: pd.Series) -> None:
    table = states(prices, **{"from": prices.index[5]}, to=pd.Period("2021-02"))
    assert list(table.index) == [day for day in prices.index[5:] if day.month <= 2]


def test_joined_tables(prices: pd.Series, prices_file: Path, tmp_path: Path) -> None:
    fear = pd.Series(np.random.default_rng(3).uniform(0.5, 2, len(prices)), prices.index, name="fear, in %")
    fear.rename("F").rename_axis("date").to_csv(tmp_path / "fear.csv")
    flags = "fit --model logsv --fix phi=0.9,sigma=0.2 --regressors x=lag(log(F)) --csv --with"
    expected = command(flags, tmp_path / "fear.csv", prices_file)
    fix = {"phi": 0.9, "sigma": 0.2}
    beside_a_namesake = pd.DataFrame({"fear in %": fear**2, fear.name: fear})
    for joined in (fear, [beside_a_namesake, fear.rename("unused")]):
        fit = jumpvol.fit(prices, "logsv", fix=fix, with_=joined, regressors=["x=lag(log(fear, in %))"])
        assert_same_numbers(fit.summary.loc[["mu", "b_x"]], expected)


def test_a_joined_table_is_given_again(prices: pd.Series, tmp_path: Path) -> None:
    level = pd.Series(np.random.default_rng(4).normal(size=len(prices)), prices.index, name="x")
    stored: dict[str, Any] = {"out": tmp_path, "resume": True, "no_report": True}
    first = jumpvol.learn(prices.iloc[:30], "logsv", particles=100, with_=level, regressors="x", **stored)
    assert list(first.summary.index) == ["mu", "phi", "sigma", "b_x"]
    with pytest.raises(jumpvol.InputError, match="give `with_` again"):
        jumpvol.learn(prices.iloc[:31], **stored)
    run = jumpvol.learn(prices.iloc[:31], with_=level, **stored)
    assert list(run.forecast(days=2, future=level.iloc[31:33])["after"]) == [prices.index[30]] * 2


def test_paths_stay_paths(prices_file: Path, expected: str, tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.chdir(tmp_path)
    for name in ("--json", "-", "a b,$HOME;'c'.csv"):
        Path(name).write_bytes(prices_file.read_bytes())
        assert_same_numbers(states(name), expected)


def test_priors(prices: pd.Series) -> None:
    prior = {"mu": "normal(0,2)", "sigma": "halfnormal(0.5)"}
    run = jumpvol.sample(prices, "logsv", prior=prior, fix={"phi": 0.9}, chains=2, draws=20)
    assert run.json["priors"] == ["mu=normal(mean=0,sd=2)", "sigma=halfnormal(scale=0.5)"]


def test_text_that_looks_like_a_comment_drops_no_row(prices: pd.Series) -> None:
    frame = pd.DataFrame({"note": "plain", "close": prices.to_numpy()})
    frame.loc[20, "note"] = "# halted"
    assert jumpvol.fit(frame, model="logsv").loglik == jumpvol.fit(frame[["close"]], model="logsv").loglik
