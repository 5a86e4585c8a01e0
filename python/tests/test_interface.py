"""The installed package, against the installed program."""

import copy
import http.client
import json
import multiprocessing
import os
import pickle
import re
import signal
import subprocess
import sys
import threading
import time
import typing
from pathlib import Path

import cf_units
import numpy as np
import pandas as pd
import pint
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

import hfsweep

PROGRAM = Path(sys.executable).with_name("hfsweep")
GRID = {"grid": {"km": [1, 2], "stress_ratio": 1, "alpha_e": 2}, "output": {"profiles_at": [50]}}
LONG = {"grid": {"km": np.linspace(1, 3, 20_000), "stress_ratio": 1, "alpha_e": 2}}
FAILING = {"km": 1, "stress_ratio": 1, "alpha_e": 0, "engine": "fixed-grid", "cell_size": 1000}


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def program(*arguments):
    return subprocess.run([PROGRAM, *arguments], capture_output=True, text=True)


def final_length(km):
    return hfsweep.run({"grid": {**GRID["grid"], "km": [km, 2 * km]}}).summary["final_length"][0]


def test_tables_equal_the_programs():
    in_memory = hfsweep.run(GRID)
    assert os.listdir() == []
    Path("s.json").write_text(json.dumps(GRID))
    assert program("run", "s.json").returncode == 0
    for results in (in_memory, hfsweep.run("s.json", out="a"), hfsweep.open("results/s")):
        for name in ("summary", "history", "profiles"):
            table, expected = getattr(results, name), pq.read_table(f"results/s/{name}.parquet")
            assert table.num_rows > 0 and table.equals(expected, check_metadata=True)
            assert b"hfsweep.varied" in table.schema.metadata


def test_solve_and_scales_take_keys():
    one = hfsweep.solve(km=np.float32(2), stress_ratio=np.int64(10), alpha_e=2, time={"at": [100]})
    assert one.history["length"].to_pylist() == pytest.approx([11.73], rel=1e-3)
    assert pickle.loads(pickle.dumps(one)).summary.equals(one.summary)
    scales = hfsweep.scales(
        plane_strain_modulus="30 GPa",
        cohesive_strength="3 MPa",
        critical_opening="30 um",
        viscosity="5 cP",
        injection_rate="1e-5 m2/s",
    )
    assert (scales["t_cm_s"], scales["stress_ratio"]) == (pytest.approx(2), None)


@pytest.mark.parametrize("frame", [pd.DataFrame, pl.DataFrame])
def test_a_frame_is_a_case_list(frame):
    cases = frame({"label": ["a, b", "#2"], "km": [1, 2], "alpha_c": [None, 2.0], "alpha_e": 2})
    summary = hfsweep.run({"cases": cases, "cross": {"stress_ratio": np.array([0, 1])}}).summary
    assert summary["label"].to_pylist() == ["a, b", "a, b", "#2", "#2"]
    assert summary["alpha_c"].to_pylist() == [1, 1, 2, 2]


def test_bad_input_has_the_programs_message():
    with pytest.raises(hfsweep.InputError) as raised:
        hfsweep.solve(km=-1, stress_ratio=1, alpha_e=2)
    message = str(raised.value).splitlines()[0]
    assert message in program("solve", "--km=-1", "--stress-ratio=1", "--alpha-e=2").stderr
    for keys in ({"kn": 1}, {"km": float("nan")}, {"km": [1, 2]}, {"km": object()}):
        with pytest.raises(ValueError):
            hfsweep.solve(**keys, stress_ratio=1, alpha_e=2)
    with pytest.raises(ValueError, match="does not exist"):
        hfsweep.open("nowhere")
    with pytest.warns(UserWarning, match="no effect"):
        hfsweep.solve(km=1, stress_ratio=1, alpha_e=0, alpha_c=2)


def test_a_failed_case_is_a_row_or_an_exception():
    assert hfsweep.run({"case": [FAILING]}).summary["status"].to_pylist() == ["failed"]
    with pytest.raises(hfsweep.SolveError, match="cell_size"):
        hfsweep.solve(**FAILING)


@pytest.mark.parametrize("out", [None, "kept"])
def test_ctrl_c_keeps_the_finished_cases(out):
    # The timer's thread can only run if the interpreter's lock is released.
    threading.Timer(2, os.kill, (os.getpid(), signal.SIGINT)).start()
    with pytest.raises(KeyboardInterrupt) as raised:
        hfsweep.run(LONG, out=out, jobs=1)
    if out:
        finished = int(re.search(r"(\d+) done", program("status", out).stdout)[1])
    else:
        finished = raised.value.results.summary.num_rows
    assert 0 < finished < 20_000


def test_a_notebook_sees_progress(monkeypatch, capsys):
    monkeypatch.setitem(sys.modules, "ipykernel", sys)
    monkeypatch.setattr(time, "monotonic", iter(range(0, 10**9, 10)).__next__)
    hfsweep.run(GRID)
    assert "2/2 cases" in capsys.readouterr().err


@pytest.mark.filterwarnings("ignore:.*fork")
def test_a_fork_after_a_run_does_not_hang():
    expected = [final_length(1), final_length(2)]
    with multiprocessing.get_context("fork").Pool(2) as pool:
        assert pool.map_async(final_length, [1, 2]).get(timeout=120) == expected


def test_a_fit_takes_a_frame_and_draws_itself():
    assert program("init", "fit").returncode == 0
    record = pd.read_csv("synthetic-record.csv", comment="#")
    known = {"geometry": "radial", "plane_strain_modulus": "60 GPa", "confining_stress": "5 MPa"}
    known |= {"viscosity": "0.6 Pa.s", "injection_rate": "0.08 mL/min", "notch_size": "10.5 mm"}
    known |= {"alpha_e": 2, "toughness": "2 MPa√m", "compliance": "0.06 mL/MPa"}
    known |= {"roughness": "10 um"}
    unknown = {"cohesive_strength": {"from": "1 MPa", "to": "40 MPa", "spacing": "log"}}
    results = hfsweep.fit(record=record, case=known | {"time_shift": "150 s"}, fit=unknown)
    assert results.fits and results.fit["best"][0].as_py() == pytest.approx(12e6, rel=0.02)
    assert Path("drawn/figures/misfit.png") in results.plot("drawn")


def test_copies_draw_themselves_and_hints_resolve():
    one = hfsweep.solve(km=2, stress_ratio=1, alpha_e=2)
    for twin in (pickle.loads(pickle.dumps(one)), copy.deepcopy(one)):
        assert any(path.suffix == ".png" for path in twin.plot("drawn"))
    assert typing.get_type_hints(hfsweep.solve)["return"] is hfsweep.Results


def test_pint_quantities_equal_text():
    texts = {"plane_strain_modulus": "30 GPa", "toughness": "1 MPa*m**0.5", "viscosity": "5 cP"}
    texts |= {"cohesive_strength": "400 psi", "injection_rate": "1e-5 m**2/s"}
    registry = pint.UnitRegistry()
    quantities = {key: registry(text) for key, text in texts.items()}
    assert hfsweep.scales(**quantities) == pytest.approx(hfsweep.scales(**texts))


def test_a_pump_is_a_dict_or_a_frame():
    case = {"km": 2, "stress_ratio": 1, "alpha_e": 2, "time": {"at": [5, 20]}}
    steps = hfsweep.solve(**case, pump={"time": np.array([10]), "rate": [3]}).history
    assert steps["pump_rate"].to_pylist()[-1] == pytest.approx(3)
    rock = {"plane_strain_modulus": "30 GPa", "toughness": "1 MPa√m", "viscosity": "5 cP"}
    rock |= {"cohesive_strength": "3 MPa", "confining_stress": "3 MPa", "alpha_e": 2}
    log = pd.DataFrame({"time (s)": [0, 10], "injection_rate (m2/s)": [1e-5, 2e-5]})
    logged = hfsweep.solve(**rock, duration="20 s", pump=log).history
    assert logged["pump_rate"].to_pylist()[-1] == pytest.approx(2)


def records():
    seconds, pressures = np.arange(0, 3000, 1000), [5.0, 6.0, 7.0]
    spans = seconds.astype("timedelta64[s]").astype("timedelta64[ms]")
    columns = {"time": spans, "pressure (MPa)": pressures}
    # The clocks go forward between the second row and the third.
    clock = pd.Timestamp("2026-03-29 01:40", tz="Europe/Zurich") + pd.to_timedelta(spans)
    registry = pint.UnitRegistry()
    return [
        *(kind(columns) for kind in (dict, pd.DataFrame, pl.DataFrame, pa.table)),
        *(pd.DataFrame({"pressure (MPa)": pressures}, index) for index in (spans, clock)),
        {"time": seconds / 60 * registry.minute, "pressure": pressures * registry.MPa},
    ]


@pytest.mark.parametrize("record", records())
def test_a_records_times_are_read_from_any_frame(record):
    known = {"geometry": "radial", "plane_strain_modulus": "60 GPa", "confining_stress": "5 MPa"}
    known |= {"viscosity": "0.6 Pa.s", "injection_rate": "0.08 mL/min", "notch_size": "10.5 mm"}
    known |= {"alpha_e": 2, "toughness": "2 MPa√m", "compliance": "0.06 mL/MPa"}
    results = hfsweep.fit(record=record, case=known | {"cohesive_strength": "12 MPa"})
    assert results.residuals["time_s"].to_pylist()[-2:] == pytest.approx([1000, 2000])
    assert not results.fits


def test_the_examples_in_the_docs_run():
    page = (Path(__file__).parents[2] / "docs/python.md").read_text()
    examples = re.findall(r"```python\n(.*?)```", page, flags=re.DOTALL)
    names = {}
    for example in examples:
        exec(example, names)
    assert Path("lengths.png").exists()
    assert names["breakdown"](names["strength"]) == pytest.approx(24e6, rel=1e-3)


@pytest.mark.skipif("HFSWEEP_TEST_SLURM" not in os.environ, reason="needs .ci/local-slurm")
def test_the_installed_program_submits_itself():
    Path("s.json").write_text(json.dumps(GRID))
    submitted = program("submit", "s.json", "--wait")
    assert submitted.returncode == 0, submitted.stderr
    assert hfsweep.open("results/s").summary.num_rows == 2


ROCK = {
    "plane_strain_modulus": "30 GPa",
    "tip": "lefm",
    "lag": False,
    "toughness": "1 MPa√m",
    "duration": "100 s",
    "injection_rate": "1e-4 m2/s",
}


@pytest.mark.parametrize("unit", ["ns", "s"])
def test_a_numpy_duration_is_a_time(unit):
    stop = np.timedelta64(30, "s").astype(f"timedelta64[{unit}]")
    for given in (stop, pd.Timedelta(stop)):
        case = hfsweep.solve(**ROCK, viscosity="1 cP", shut_in=given)
        assert case.summary["shut_in_s"][0].as_py() == 30
    pump = {"time": np.array([0, 1]) * stop, "rate": [1, 0]}
    history = hfsweep.solve(**ROCK, viscosity="1 cP", pump=pump).history.to_pandas()
    assert history.query("time_s > 31").pump_rate.max() == 0


def test_pint_columns_and_powers():
    import pint_pandas  # noqa: F401

    units = pint.get_application_registry()
    frame = pd.DataFrame({**ROCK, "viscosity": pd.Series([1.0, 5.0, 1.0], dtype="pint[cP]")})
    summary = hfsweep.run(frame).summary
    assert summary["viscosity_pa_s"].to_pylist() == [1e-3, 5e-3]
    assert summary["list_rows"].to_pylist() == [[1, 3], [2]]
    fluid = {"consistency": 2 * units.Pa * units.s ** (1 / 3), "flow_index": 1 / 3}
    assert hfsweep.solve(**ROCK, **fluid).summary["consistency_pa_sn"][0].as_py() == 2


def test_pints_barrel_is_refused_and_the_oil_barrel_is_read():
    import pint_pandas  # noqa: F401

    case = {**ROCK, "viscosity": "1 cP"}
    units = pint.get_application_registry()

    def forms(unit):
        rate = units.Quantity(2.0, unit)
        column = pd.Series([2.0], dtype=f"pint[{unit}]")
        return [
            {"case": {**case, "injection_rate": rate}},
            {"grid": {**case, "injection_rate": column}},
            pd.DataFrame({**case, "injection_rate": column}),
            pd.DataFrame({**case, "injection_rate": pd.Series([rate], dtype=object)}),
            {"case": {**case, "pump": {"table": {"time (s)": [0], "injection_rate": column}}}},
        ]

    for unit in ("bbl/min/ft", "barrels/(ft*day)", "kbbl/day/m", "millibarrel/s/m"):
        for sweep in forms(unit):
            with pytest.raises(hfsweep.InputError, match="31.5.*oil_barrel"):
                hfsweep.run(sweep)
    own = pint.UnitRegistry()
    own.define("bpd = bbl / day")
    with pytest.raises(hfsweep.InputError, match="31.5"):
        hfsweep.scales(injection_rate=own("1 bpd/ft"))
    expected = 2 * 42 * 231 * 0.0254**3 / 86_400 / 0.3048
    for sweep in forms("oil_bbl/day/ft"):
        summary = hfsweep.run(sweep).summary
        assert summary["injection_rate_m2_s"][0].as_py() == pytest.approx(expected)


# Each unit of the tables, as powers of Pa, m and s.
POWERS = {"1": (0, 0, 0), "m": (0, 1, 0), "s": (0, 0, 1), "Pa": (1, 0, 0), "Pa/s": (1, 0, -1)}
POWERS |= {"Pa·s": (1, 0, 1), "J/m²": (1, 1, 0), "m²/s": (0, 2, -1), "m³/s": (0, 3, -1)}
POWERS |= {"m²/Pa": (-1, 2, 0), "m³/Pa": (-1, 3, 0), "Pa√m": (1, 0.5, 0), "m/√s": (0, 1, -0.5)}


def test_pint_and_udunits_read_every_unit_of_a_dataset_rightly():
    results = hfsweep.run({"grid": {**ROCK, "viscosity": ["1 cP", "2 cP"]}})
    fields = (*results.history.schema, *results.summary.schema)
    typed = {field.name: field.metadata[b"unit"].decode() for field in fields}
    assert set(POWERS) < set(typed.values())
    units = pint.UnitRegistry()
    for name, variable in results.to_xarray().variables.items():
        unit = typed[name]
        if unit not in POWERS:
            assert "units" not in variable.attrs
            assert ("in_units_of" in variable.attrs) == (unit != "none")
            continue
        pascals, metres, seconds = POWERS[unit]
        is_whole = all(isinstance(power, int) for power in POWERS[unit])
        assert ("units" in variable.attrs) == is_whole
        text = variable.attrs["units" if is_whole else "in_units_of"]
        in_pint = units.Pa**pascals * units.m**metres * units.s**seconds
        assert (units.Quantity(1.0, text) / in_pint).m_as("") == pytest.approx(1)
        if is_whole:
            pascal, metre, second = map(cf_units.Unit, ("Pa", "m", "s"))
            assert cf_units.Unit(text) == pascal**pascals * metre**metres * second**seconds
        else:
            with pytest.raises(ValueError):
                cf_units.Unit(text)


def test_a_refined_sweep_has_contours_and_maps():
    sweep = {
        "grid": {"km": {"from": 1, "to": 4, "count": 3}, "stress_ratio": 1, "alpha_e": 2},
        "refine": {"quantity": "t_nucleation", "levels": [0.5], "depth": 5},
    }
    results = hfsweep.run(sweep)
    assert results.contours.equals(hfsweep.run(sweep, "out").contours)
    assert results.contours["kind"].to_pylist() == ["level"]
    assert hfsweep.run(GRID).contours is None
    [path] = results.plot(map="length", time=100, levels=[10], format="pdf", width="90mm")
    assert path.read_bytes().startswith(b"%PDF")
    assert results.to_xarray()["length"].dims == ("km", "time")


def test_a_dataset_has_the_varied_keys_as_dimensions_and_units():
    results = hfsweep.run({"grid": {"km": [1, 2], "stress_ratio": [1, 3], "alpha_e": 2}})
    dataset, history = results.to_xarray(), results.history.to_pandas()
    row = history.query("km == 2 and stress_ratio == 1 and time == 100").iloc[0]
    assert dataset["length"].sel(km=2, stress_ratio=1, time=100) == row["length"]
    assert dataset["length"].attrs["in_units_of"] == "L_coh"
    assert dataset["t_nucleation"].dims == ("km", "stress_ratio")
    fluids = [{**ROCK, "viscosity": f"{k} cP", "duration": f"{k}1 s"} for k in range(1, 6)]
    assert hfsweep.run({"case": fluids}).to_xarray()["length_m"].dims == ("case", "step")


def test_rows_at_any_time_and_a_figure_in_its_own_file():
    results = hfsweep.run({"grid": {"km": [2, 3], "stress_ratio": 10, "alpha_e": 2}})
    rows = results.at([100, 7.5], where="km=2").to_pylist()
    assert [row["time"] for row in rows] == [100, 7.5]
    assert rows[0]["length"] == pytest.approx(11.73, rel=2e-3)
    assert set(results.at(7.5, profiles=True)["time"].to_pylist()) == {7.5}
    drawn = results.plot("a.svg", history="length", x_range=(1, 100), title="Mine, all of it")
    assert drawn == [Path("a.svg")] and "Mine, all of it" in drawn[0].read_text()
    with pytest.raises(hfsweep.InputError, match="all have are"):
        results.plot(map="length", time=7.5, solve=False)


def test_tables_that_a_run_or_a_plot_replaces_are_kept_and_open():
    first = hfsweep.run(GRID, "out")
    other = {"grid": {**GRID["grid"], "km": [3, 4, 5]}}
    with pytest.warns(UserWarning, match="lack 2 cases"):
        hfsweep.run(other, "out")
    [kept] = Path("out/earlier").iterdir()
    assert hfsweep.open(kept).history.equals(first.history)
    with pytest.warns(UserWarning, match="no longer has these results"):
        [drawn] = first.plot(map="t_nucleation", format="svg")
    assert hfsweep.open(drawn.parent.parent).summary.equals(first.summary)
    with pytest.warns(UserWarning) as warned:
        hfsweep.run(GRID).plot("out", map="t_nucleation")
    assert "lack 3 cases" in str(warned[0].message)
    rows = [hfsweep.open(kept).summary.num_rows for kept in Path("out/earlier").iterdir()]
    assert sorted(rows) == [2, 3]


def test_a_sample_is_analysed_in_memory_or_in_its_folder():
    km = {"distribution": "lognormal", "median": 2, "factor": 1.2}
    sweep = {"sample": {"count": 32, "km": km, "stress_ratio": 1, "alpha_e": 2}}
    results = hfsweep.run(sweep)
    analysis = results.analyse("t_nucleation", ["length"])
    assert "km (100%)" in str(analysis)
    assert analysis.bands.equals(hfsweep.run(sweep, "out").analyse("t_nucleation", "length").bands)
    assert "band-length.png" in [path.name for path in results.plot("drawn")]
    with pytest.raises(hfsweep.InputError, match="no .sample."):
        hfsweep.run(GRID).analyse()


def test_the_explorer_runs_beside_python(tmp_path):
    assert hfsweep.explore(browser=False, view="a.b").address.endswith("/#view=a.b")
    explorer = hfsweep.explore(browser=False)
    connection = http.client.HTTPConnection(explorer.address.split("/")[2])
    connection.request("GET", "/" + explorer.address.split("/", 3)[3])
    assert b"hfsweep explorer" in connection.getresponse().read()
    explorer.stop()
    with pytest.raises(hfsweep.InputError, match="missing"):
        hfsweep.explore(tmp_path / "missing.toml")


def test_a_tip_equals_the_programs():
    units = pint.UnitRegistry()
    rock = {
        "plane_strain_modulus": "30GPa",
        "toughness": "1.2MPa√m",
        "cohesive_strength": "3MPa",
        "confining_stress": "30MPa",
        "viscosity": "5cP",
        "alpha_e": "2",
    }
    flags = [word for key, value in rock.items() for word in ("--" + key.replace("_", "-"), value)]
    flags += ["--speed", "1mm/s,0.1m/s", "--distance", "5m", "--format", "json"]
    speeds = np.array([1, 100]) * units("mm/s")
    for table in ("summary", "profiles"):
        own = hfsweep.tip(**rock, speed=speeds, distance=5 * units.m, table=table, out="tip.png")
        assert own.to_pylist() == json.loads(program("tip", *flags, "--table", table).stdout)
    assert Path("tip.png").read_bytes().startswith(b"\x89PNG")
    assert hfsweep.tip(stress_ratio=10, alpha_e=2).num_rows == 25
    for bad in ({"speed": []}, {"speed": -1}, {"table": "history"}, {"viscosty": "1 cP"}):
        with pytest.raises(hfsweep.InputError):
            hfsweep.tip(stress_ratio=10, alpha_e=2, **bad)


def test_each_case_is_divided_by_its_twin():
    grid = {"km": [1, 2], "stress_ratio": 1, "alpha_e": [0, 2]}
    results = hfsweep.run({"grid": grid, "time": {"at": [1, 100]}})
    lengths = results.summary["final_length"].to_pylist()
    expected = [lengths[1] / lengths[0], lengths[3] / lengths[2]]
    at_the_end = results.over("alpha_e=0")["final_length_over_twin"]
    at_a_time = results.over("alpha_e=0", time=100)["length_over_twin"]
    assert at_the_end.to_pylist() == pytest.approx(expected, 1e-3)
    assert at_a_time.to_pylist() == pytest.approx(expected, 1e-3)
