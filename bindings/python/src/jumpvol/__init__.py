"""Bayesian inference on stochastic-volatility models with jumps.

Each function runs the command ``bayes``, and its keyword arguments are that command's flags with ``_`` for ``-``.
Write ``from_`` and ``with_`` for the two that Python reserves.

    run = jumpvol.sample(prices, model="svyj")
    run.summary
    run.forecast(days=10)
"""

from ._errors import InputError, JumpvolError, JumpvolWarning
from ._estimate import Fit, fit, learn, open, sample
from ._process import executable
from ._results import backtest, compare, forecast, report, smile, states
from ._run import Run

__all__ = [
    "Fit", "InputError", "JumpvolError", "JumpvolWarning", "Run",
    "backtest", "compare", "executable", "fit", "forecast", "learn", "open", "report", "sample", "smile", "states",
]
