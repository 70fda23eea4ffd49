"""A run's folder, and how a run shows itself."""

from __future__ import annotations

import gc
import html
import os
import pickle
import re
import signal
import subprocess
import sys
import tempfile
import time
import types
from pathlib import Path

import pandas as pd
import pytest

import jumpvol


def quick_run(prices: pd.Series) -> jumpvol.Run:
    return jumpvol.sample(prices, "logsv", fix={"phi": 0.9, "sigma": 0.2}, chains=2, draws=20)


def test_nothing_is_left_behind(prices: pd.Series, tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    with pytest.raises(jumpvol.InputError):
        jumpvol.sample(prices, "no such model")
    run = quick_run(prices)
    gc.collect()
    assert tmp_path in run.path.parents and len(run.draws) == 40
    del run
    gc.collect()
    assert list(tmp_path.iterdir()) == []


def test_save(prices: pd.Series, tmp_path: Path) -> None:
    run = quick_run(prices)
    draws = run.draws
    with pytest.raises(TypeError, match="save"):
        pickle.dumps(run)
    run.save(tmp_path / "kept")
    with pytest.raises(FileExistsError):
        run.save(tmp_path)
    assert pickle.loads(pickle.dumps(run)).draws.equals(draws)
    del run
    gc.collect()
    assert jumpvol.open(tmp_path / "kept").draws.equals(draws)


def test_printing(sampled: jumpvol.Run, learnt: jumpvol.Run) -> None:
    assert repr(sampled).startswith("Posterior of logsv on 69 returns from 2021-01-05 to 2021-04-09")
    assert "NOT CONVERGED: 2 chains of 50 draws" in repr(sampled)
    assert "by ibis with 100 particles" in repr(learnt)


def test_report(prices: pd.Series, tmp_path: Path) -> None:
    run = quick_run(prices)
    (tmp_path / "report.html").write_text("mine")
    page = run.report(tmp_path / "page.html", charts="svg", draws=4)
    assert "Volatility and risk of Close" in page.read_text(encoding="utf-8")
    assert (tmp_path / "report.html").read_text() == "mine"
    assert list((tmp_path / "charts").glob("*.svg"))
    frame = re.fullmatch(r'<iframe [^<>]*srcdoc="([^"<>]*)"></iframe>', run._repr_html_())
    assert frame and "<svg" in html.unescape(frame[1])


@pytest.mark.parametrize("version", ["0.15.1", "1.0.0"])
def test_what_arviz_is_given(version: str, sampled: jumpvol.Run, monkeypatch: pytest.MonkeyPatch) -> None:
    stand_in = types.ModuleType("arviz")
    vars(stand_in).update(__version__=version, from_dict=lambda *given, **named: (given, named))
    monkeypatch.setitem(sys.modules, "arviz", stand_in)
    given, named = sampled.to_arviz()
    groups = named if version == "0.15.1" else given[0]
    assert list(groups["posterior"]) == ["mu", "phi", "sigma"]
    assert groups["posterior"]["phi"][1].tolist() == list(sampled.draws.loc[2, "phi"])
    assert groups["sample_stats"]["lp"].shape == (2, 50)


INTERRUPTED = """
import signal, jumpvol
signal.signal(signal.SIGINT, signal.default_int_handler)
jumpvol.learn("builtin:djia", "logsv", from_=1990, particles=100, threads=1)
"""


@pytest.mark.skipif(sys.platform == "win32", reason="it signals a process group")
def test_ctrl_c_keeps_the_checkpoint(tmp_path: Path) -> None:
    environment = {**os.environ, "TMPDIR": str(tmp_path)}
    python = subprocess.Popen(
        [sys.executable, "-c", INTERRUPTED], env=environment, stderr=subprocess.PIPE, text=True, start_new_session=True
    )
    try:
        deadline = time.monotonic() + 60
        while not list(tmp_path.glob("*/logsv/checkpoint.bin")):
            assert python.poll() is None and time.monotonic() < deadline
            time.sleep(0.05)
    finally:
        os.killpg(python.pid, signal.SIGINT)
        _, shown = python.communicate(timeout=60)
    assert "KeyboardInterrupt" in shown
    advice = re.search(r"out='(.*)', resume=True", shown)
    assert advice

    # Were the child still running, its lock would refuse this call.
    again = subprocess.Popen(
        [str(jumpvol.executable()), "learn", "builtin:djia", "--resume", "--out", advice[1]],
        stderr=subprocess.PIPE, text=True,
    )
    with again:
        assert again.stderr is not None
        is_resumed = any(re.match(r"Resuming after [1-9]", line) for line in again.stderr)
        again.kill()
    assert is_resumed
