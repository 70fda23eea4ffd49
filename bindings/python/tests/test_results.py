"""Results are the command's, to the last digit."""

from __future__ import annotations

from pathlib import Path

import pandas as pd
import pytest
from helpers import assert_same_numbers, command, command_json

import jumpvol

MERTON = {"vol": 0.2, "omega": 1.5, "alpha": -0.04, "delta": 0.05}
MERTON_FLAGS = "--model merton --params vol=0.2,omega=1.5,alpha=-0.04,delta=0.05"


def test_sample(sampled: jumpvol.Run, prices_file: Path, tmp_path: Path) -> None:
    flags = "sample --model logsv --chains 2 --draws 50 --seed 3 --no-report --out"
    expected = command_json(flags, tmp_path, prices_file)
    assert sampled.summary.to_dict("index") == expected["parameters"]
    assert sampled.log_evidence == expected["log_evidence"]
    assert list(sampled.draws.columns) == ["mu", "phi", "sigma"]
    for chain in (1, 2):
        stored = pd.read_csv(tmp_path / f"chain-{chain}.csv", comment="#", float_precision="round_trip")
        assert sampled.draws.loc[chain].to_numpy().tolist() == stored[["mu", "phi", "sigma"]].to_numpy().tolist()
    assert jumpvol.open(tmp_path).summary.equals(sampled.summary)


def test_more_draws(sampled: jumpvol.Run, prices: pd.Series, tmp_path: Path) -> None:
    for draws in (30, 50):
        run = jumpvol.sample(prices, "logsv", chains=2, draws=draws, seed=3, out=tmp_path, resume=True, no_report=True)
    assert run.draws.equals(sampled.draws)


def test_learn_and_resume(learnt: jumpvol.Run, prices: pd.Series, prices_file: Path, tmp_path: Path) -> None:
    command("learn --model logsv --particles 100 --no-report --out", tmp_path / "whole", prices_file)
    assert_same_numbers(learnt.track, (tmp_path / "whole" / "track.csv").read_text())
    assert list(learnt.track.index) == list(prices.index[1:])

    before = jumpvol.learn(prices.iloc[:-2], "logsv", particles=100, out=tmp_path / "daily", no_report=True)
    after = jumpvol.learn(prices, out=tmp_path / "daily", resume=True, no_report=True)
    assert after.track.equals(learnt.track)
    with pytest.raises(jumpvol.JumpvolError, match="resumed or replaced"):
        before.forecast()


def test_fit(prices: pd.Series, prices_file: Path) -> None:
    fit = jumpvol.fit(prices, "logsv", fix={"phi": 0.9, "sigma": 0.2})
    expected = command_json("fit --model logsv --fix phi=0.9,sigma=0.2", prices_file)
    assert fit.summary.to_dict("index") == expected["parameters"]
    assert (fit.loglik, fit.aic, fit.bic) == (expected["loglik"], expected["aic"], expected["bic"])
    assert f"Log-likelihood: {fit.loglik:.2f}" in repr(fit)


def test_states(sampled: jumpvol.Run, prices: pd.Series) -> None:
    states = sampled.states(smooth=True, draws=4)
    assert_same_numbers(states, command("filter --smooth --draws 4", sampled.path))
    assert list(states.index) == list(prices.index[1:])


def test_forecast(learnt: jumpvol.Run) -> None:
    day = pd.Timestamp("2021-03-01")
    table = learnt.forecast(days=2, on=day, levels=[0.9, 0.99], simulations=2e3)
    flags = "forecast --days 2 --on 2021-03-01 --levels 0.9,0.99 --simulations 2000"
    assert_same_numbers(table, command(flags + " --csv", learnt.path))
    assert list(table["after"]) == [day, day]
    whole = learnt.forecast(days=2, on=day, levels=[0.9, 0.99], simulations=2000, json=True)
    assert whole["horizons"] == command_json(flags, learnt.path)["horizons"]


def test_backtest(learnt: jumpvol.Run) -> None:
    table = learnt.backtest(from_="2021-03")
    assert_same_numbers(table, command("backtest --from 2021-03 --csv", learnt.path))
    assert list(table["name"]) == ["logsv", "ewma", "garch", "gjr-t"]


def test_compare(sampled: jumpvol.Run, learnt: jumpvol.Run) -> None:
    table = jumpvol.compare(sampled, learnt)
    assert_same_numbers(table, command("compare --csv", sampled.path, learnt.path))
    assert list(table["run"].unique()) == ["logsv", "logsv (2)"]


def test_smile_on_dates(learnt: jumpvol.Run) -> None:
    dates = learnt.track.index[-2:]
    table = learnt.smile(dates=dates, days=[14, pd.Timedelta(days=21)], strikes=pd.Series([95, 100]), draws=4)
    flags = "smile --dates 2021-04-08,2021-04-09 --days 14,21 --strikes 95,100 --draws 4 --csv"
    assert_same_numbers(table, command(flags, learnt.path))
    assert list(table["date"].drop_duplicates()) == list(dates)


def test_positions_and_scenarios(tmp_path: Path) -> None:
    book = pd.DataFrame({"type": ["put", "call"], "strike": [95, 105], "days": [30, 60], "quantity": [-5, 2]}, [7, 3])
    names = ['-5%, "sharp"', "NA"]
    scenarios = pd.DataFrame({"spot_move": [-0.05, None], "jump_scale": [None, 2]}, index=names)
    (tmp_path / "book.csv").write_text("type,strike,days,quantity\nput,95,30,-5\ncall,105,60,2\n")
    stress = tmp_path / "stress.toml"
    stress.write_text('[[scenario]]\nname="a"\nspot-move=-0.05\n[[scenario]]\nname="b"\njump-scale=2')
    flags = f"smile {MERTON_FLAGS} --spot 100 --csv --positions"
    expected = command(flags, tmp_path / "book.csv", "--scenarios", stress)

    def value(positions: object, scenarios: object) -> pd.DataFrame:
        table = jumpvol.smile(model="merton", params=MERTON, spot=100, positions=positions, scenarios=scenarios)
        assert_same_numbers(table, expected)
        return table

    assert list(value(book, scenarios)["scenario"].unique()[1:]) == [f"given, {name}" for name in names]
    value(book.to_dict("list"), {"a": {"spot_move": -0.05}, "b": {"jump_scale": 2}})
    value(tmp_path / "book.csv", stress)


def test_greeks_and_the_ladder_of_a_hedge() -> None:
    hedge = {"type": ["underlying"], "quantity": [3]}
    table = jumpvol.smile(model="merton", params=MERTON, spot=100, positions=hedge, ladder=True, days_pass=2)
    ladder = table[table["type"] == "ladder"]
    assert list(table[table["type"] == "book"]["delta"]) == pytest.approx([3, 3])
    assert len(ladder) > 0
    assert list(ladder["change"]) == pytest.approx(list(300 * ladder["spot_move"]))


def test_quotes(tmp_path: Path) -> None:
    chain = jumpvol.smile(model="merton", params=MERTON, days=30, strikes=range(88, 112, 2))
    chain = chain[["days", "strike", "call", "put"]]
    chain.to_csv(tmp_path / "chain.csv", index=False)
    got = jumpvol.smile(model="merton", params=MERTON, quotes=chain, spot=100, json=True)["market"]
    expected = command_json(f"smile {MERTON_FLAGS} --spot 100 --quotes", tmp_path / "chain.csv")["market"]
    assert len(got["points"]) == 12
    assert got["points"] == expected["points"]
