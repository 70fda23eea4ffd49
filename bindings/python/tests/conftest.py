from __future__ import annotations

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import jumpvol


@pytest.fixture(scope="session")
def prices() -> pd.Series:
    returns = np.random.default_rng(1).normal(0, 0.01, 70)
    return pd.Series(100 * np.exp(returns.cumsum()), pd.bdate_range("2021-01-04", periods=70), name="Close")


@pytest.fixture(scope="session")
def prices_file(prices: pd.Series, tmp_path_factory: pytest.TempPathFactory) -> Path:
    path = tmp_path_factory.mktemp("data") / "prices.csv"
    path.write_text("Date,Close\n" + "".join(f"{day:%Y-%m-%d},{price:.17g}\n" for day, price in prices.items()))
    return path


@pytest.fixture(scope="session")
def sampled(prices: pd.Series) -> jumpvol.Run:
    return jumpvol.sample(prices, model="logsv", chains=2, draws=50, seed=3)


@pytest.fixture(scope="session")
def learnt(prices: pd.Series) -> jumpvol.Run:
    return jumpvol.learn(prices, model="logsv", particles=100)
