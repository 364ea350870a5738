import numpy as np
import pytest
from scipy.special import ndtr


def test_beam_sizes(workflow):
    """Resistance over load is lognormal, so β is the log of the ratio of their medians over its standard deviation."""
    table = workflow("beam_sizes").table
    variances = np.log1p(np.array([0.07, 0.05, 0.18]) ** 2)
    mean_ratio = 1.05 * 390 * table.W * 1000 / (table["q.mean"] * table.L**2 / 8)
    exact = (np.log(mean_ratio) - variances @ [0.5, 0.5, -0.5]) / np.sqrt(variances.sum())
    form = table.step == "form"
    assert table.beta[form].tolist() == pytest.approx(exact[form].tolist(), abs=1e-4)
    assert table.pf[~form].tolist() == pytest.approx(ndtr(-exact[~form]).tolist(), rel=4 * 0.03)
    assert table.case[form & (table.target == "not met")].tolist() == ["IPE 270 office", "IPE 300 archive"]
