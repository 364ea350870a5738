import numpy as np
import pytest
import scipy.signal

import relflow

STEP = 0.05


def response(count=60_000, omega=6.0, damping=0.08, seed=0):
    """Synthetic: an oscillator under white noise, stepped in time, and bent to skewness 0.34 and excess 1.01."""
    numerator, denominator, _ = scipy.signal.cont2discrete(([1], [1, 2 * damping * omega, omega**2]), STEP)
    u = scipy.signal.lfilter(numerator[0], denominator, np.random.default_rng(seed).standard_normal(count + 1000))
    return 1 + 3.24 * np.polyval([0.027928, 0.048244, 0.911538, -0.048244], u[1000:] / u[1000:].std())


@pytest.fixture
def passage(tmp_path):
    def run(columns, history=None, **options):
        table = np.column_stack(list(columns.values()))
        np.savetxt(tmp_path / "h.csv", table, "%.8g", ",", header=",".join(columns), comments="")
        options = {
            "threshold": 9.72,
            "duration": 10,
            "history": {"file": "h.csv", **history} if history else "h.csv",
        } | options
        return relflow.solve(relflow.Problem(folder=tmp_path), "first_passage", **options)

    return run


def timed(x):
    return {"time": STEP * np.arange(len(x)), "x": x}


def test_a_record_gives_back_its_process_and_its_own_failure_count(passage):
    x = response()
    result = passage(timed(x))
    found = result.details["response"]
    assert result.status == "ok"
    assert (found["std"], found["omega"]) == pytest.approx((3.24, 6), rel=0.03)
    assert (found["skewness"], found["excess_kurtosis"], found["damping"]) == pytest.approx(
        (0.34, 1.01, 0.08), rel=0.25
    )
    assert result.pf == pytest.approx(np.mean(x.reshape(-1, 200).max(axis=1) >= 9.72), rel=0.15)


def test_sensor_noise_is_not_counted_as_cycles(passage):
    x = response(20_000, omega=2)
    noisy = x + 0.3 * np.random.default_rng(1).standard_normal(len(x))
    assert passage(timed(noisy)).details["response"]["omega"] == pytest.approx(2, rel=0.1)


def test_every_way_to_give_the_times_agrees(passage):
    x = response(4000)
    t = STEP * np.arange(len(x))
    expected = pytest.approx(passage({"x": x}, {"time_step": STEP}).pf)
    assert passage({"x": x, "Time (s)": t + 100}).pf == expected
    assert passage({"t [ms]": 1000 * t, "x": x}).pf == expected
    assert passage({"Time (minutes)": t / 60, "x": x}).pf == pytest.approx(expected.expected, rel=1e-5)
    assert passage({"elapsed_milliseconds": 1000 * t, "x": x}).pf == expected
    assert passage({"clock": t, "x": x}).pf == expected
    assert passage({"y": -x, "clock": t, "x": x}, {"column": "x", "time": "clock"}).pf == expected


def test_a_spreadsheets_file_with_remarks(passage, tmp_path):
    x = response(400)
    rows = [f"{STEP * i:.2f};{value:.7f};{'gust' if i % 9 else ''}".replace(".", ",") for i, value in enumerate(x)]
    (tmp_path / "saved.csv").write_text("\n".join(["Zeit;Weg (mm);Bemerkung", *rows]), "utf-16")
    assert passage(timed(x), {"file": "saved.csv"}).pf == pytest.approx(passage(timed(x)).pf, rel=1e-5)


def test_lost_readings_are_bridged(passage):
    whole = timed(response(4000))
    holed = {name: np.delete(column, np.arange(7, 3990, 50)) for name, column in whole.items()}
    assert passage(holed).pf == pytest.approx(passage(whole).pf, rel=0.15)


def test_stated_frequency_and_damping_win(passage):
    found = passage(timed(response(2000)), omega=5, damping=0.2).details["response"]
    assert (found["omega"], found["damping"]) == (5, 0.2)


def test_a_simulation_from_a_record(passage):
    result = passage(timed(response(10_000)), approach="simulation", samples=2000)
    assert result.pf == pytest.approx(result.details["pf_non_gaussian"], rel=0.2)


@pytest.mark.parametrize(
    ("x", "options", "message"),
    [
        (response(500), {}, "cycles"),
        (response(5000) * np.linspace(0.2, 1, 5000), {}, "stationary"),
        (response(30_000)[::5], {}, "readings to a cycle"),
        (response(3000), {"threshold": 15}, "too short"),
        (response(20_000), {"omega": 1}, "crosses the threshold"),
    ],
)
def test_a_poor_record_is_doubtful(passage, x, options, message):
    result = passage(timed(x), **options)
    assert result.status == "doubtful"
    assert message in " ".join(result.warnings)


X = response(400)
T = STEP * np.arange(400)


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ({"x": X}, "no column of times"),
        ({"sample": np.arange(400), "x": X}, "no column of times"),
        ({"time (frames)": T, "x": X}, "no unit of time"),
        ({"t": T, "x": X, "y": X}, "which of x, y"),
        ({"t": T[::-1], "x": X}, "later than"),
        ({"t": T + 5 * (T > 10), "x": X}, "without a reading"),
        ({"t": T * 1e-200, "x": X}, "in seconds"),
        ({"t": T, "x": 0 * X}, "never changes"),
        ({"t": T, "x": T}, "swings about its median"),
        ({"t": T[:9], "x": X[:9]}, "50 readings"),
        ({"t": T, "x": np.where(T == 1, np.nan, X)}, "22"),
    ],
)
def test_a_bad_file_names_the_cause(passage, columns, message):
    with pytest.raises(relflow.InputError, match=message):
        passage(columns)
