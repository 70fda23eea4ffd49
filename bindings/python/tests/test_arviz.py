"""ArviZ itself, which Debian does not package."""

import pytest

import jumpvol


def test_arviz_finds_the_same_diagnostics(sampled: jumpvol.Run) -> None:
    arviz = pytest.importorskip("arviz")
    data = sampled.to_arviz()
    assert data.posterior["phi"].shape == (2, 50)
    assert float(arviz.rhat(data)["phi"]) == pytest.approx(sampled.summary.loc["phi", "rhat"], rel=1e-9)
