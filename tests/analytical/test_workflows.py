import json
import math
from pathlib import Path

import pytest
from scipy import stats

from textbook import EXACT_PF, FORM_BETA

FRAME = Path(__file__).parents[2] / "workflows" / "portal_frame" / "study.yaml"


def steps(run):
    return {result.step: result for result in run.results}


def test_first_order(workflow):
    found = steps(workflow("first_order"))
    assert found["integration"].pf == pytest.approx(EXACT_PF["A"], abs=5e-10)
    assert [found[name].beta for name in ("form", "jc")] == pytest.approx([FORM_BETA["A"]] * 2, abs=5e-6)
    assert found["practical"].beta == pytest.approx(3.1752, abs=5e-5)
    assert found["mean_value"].beta == pytest.approx(50 / math.hypot(12, 7.5))
    assert [result.status for result in found.values()] == ["ok"] * 3 + ["doubtful"] * 2
    for name in ("form", "jc", "practical", "mean_value"):
        assert found[name].details["history"][-1]["beta"] == pytest.approx(found[name].beta, abs=1e-5)


def test_second_order(workflow):
    found = steps(workflow("second_order"))
    assert [found[name].pf for name in ("breitung", "hohenbichler", "tvedt", "integration")] == pytest.approx(
        [4.1207e-3, 4.1928e-3, 4.1760e-3, EXACT_PF["E"]], rel=2e-5
    )
    assert found["asymptotic"].pf == pytest.approx(EXACT_PF["E"], rel=0.03)
    assert [name for name, result in found.items() if result.status != "ok"] == ["laplace"]


def test_design(workflow):
    found = steps(workflow("design"))
    mean = found["design"].details["value"]
    assert mean == pytest.approx(115.2276, abs=5e-5)
    assert {result.status for result in found.values()} == {"ok"}

    sigma, scale = math.sqrt(math.log(1 + 0.12**2)), 7.5 * math.sqrt(6) / math.pi
    resistance = stats.lognorm(sigma, scale=mean * math.exp(-(sigma**2) / 2))
    load = stats.gumbel_r(50 - 0.5772156649 * scale, scale)
    factors, point = (found["partial_factors"].details[key] for key in ("partial_factors", "design_point"))
    # The point of the design check: the factored resistance just carries the factored load.
    assert resistance.ppf(0.05) / factors["R"] == pytest.approx(load.ppf(0.98) * factors["S"])
    assert found["partial_factors"].details["central_safety_factor"] == pytest.approx(mean / 50)
    alpha = -stats.norm.ppf(resistance.cdf(point["R"])) / 3.8
    assert found["sensitivity"].details["d_beta"]["R.mean"] == pytest.approx(alpha / sigma / mean, rel=1e-5)


def test_portal_frame(workflow):
    planes, sampled = workflow("portal_frame").results
    assert (planes.status, planes.pf) == ("ok", pytest.approx(1.211782e-3, abs=5e-10))
    betas = {name: mode["beta"] for name, mode in planes.details["modes"].items()}
    assert betas == pytest.approx({"sway": 4.11765, "beam": 3.87298, "combined": 3.04348}, abs=5e-6)
    assert (sampled.status, sampled.pf) == ("ok", pytest.approx(1.211782e-3, rel=0.04))


def test_portal_frame_in_parallel_from_the_command_line(cli, tmp_path):
    text = FRAME.read_text("utf-8").replace("system: series", "system: parallel")
    (tmp_path / "study.yaml").write_text(text, "utf-8")
    planes, sampled = json.loads(cli("run", "study.yaml", "--json").stdout)["results"]
    assert (planes["status"], planes["pf"]) == ("ok", pytest.approx(7.2007e-9, abs=5e-14))
    assert (sampled["status"], sampled["pf"]) == ("ok", pytest.approx(7.2007e-9, rel=0.04, abs=0))
