"""Mistakes that every technique must meet in the same way."""

import json
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import litreview
from litreview.cli import main
from litreview.errors import InputError
from litreview.validation.options import options_of
from litreview.validation.registry import find_technique, runnable

MODEL = "def run(load):\n    return {'wait': 2 * load}\n"
FACTORS = {"factors": {"load": {"low": 1.0, "high": 2.0}}}
HERE = {"jobs": 1, "timeout": 0}
HERE_WORDS = ("--jobs", 1, "--timeout", 0)
OPTIONS = {
    technique: {option.name: option for option in options_of(find_technique(technique))}
    for technique in ("auto", *runnable())
}


def taking(*names):
    return [technique for technique, options in OPTIONS.items() if options.keys() >= {*names}]


@pytest.fixture
def shop(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, text in {
        "shop.py": MODEL,
        "shop.toml": "[factors.load]\nlow = 1.0\nhigh = 2.0\n",
        "real.csv": "wait\n3.1\n2.9\n3.0\n",
    }.items():
        Path(name).write_text(text, encoding="utf-8")
    return "--model", "shop.py:run", "--factors", "shop.toml", *HERE_WORDS


@pytest.mark.parametrize("name", ["shop.py", "shop.toml", "real.csv"])
def test_out_never_replaces_a_file_that_is_read(cli, shop, name):
    before = Path(name).read_bytes()
    ran = cli("validate", "history-matching", *shop, "--real", "real.csv", "--out", f"./{name}")
    assert (ran.status, "would overwrite" in ran.err) == (2, True)
    files = {"model": "shop.py:run", "factors": "shop.toml", "real": Path("real.csv")}
    with pytest.raises(InputError, match="would overwrite"):
        litreview.validate("history-matching", **files, out=name, **HERE)
    assert Path(name).read_bytes() == before


def test_out_may_replace_earlier_results_but_not_a_folder(cli, shop):
    for _ in range(2):
        assert cli("validate", "full-factorial", *shop, "--out", "runs.csv").status == 0
    assert list(pd.read_csv("runs.csv")["wait"]) == [2, 4]
    ran = cli("validate", "full-factorial", *shop, "--out", ".")
    assert (ran.status, "is a folder" in ran.err) == (2, True)


def test_what_a_model_writes_below_python_stays_out_of_the_json(shop, capfd):
    Path("shop.py").write_text(f"import os\nos.write(1, b'banner')\n{MODEL}", encoding="utf-8")
    with pytest.raises(SystemExit):
        main(["validate", "full-factorial", *map(str, shop), "--json"])
    out, err = capfd.readouterr()
    assert json.loads(out)["technique"] == "full-factorial"
    assert "banner" in err


@pytest.mark.parametrize("technique", taking("real", "simulated"))
def test_a_number_too_large_for_arithmetic_is_refused(technique):
    real, simulated = np.random.default_rng(0).normal(size=(2, 64, 2))
    simulated[7, 1] = 1.797e308
    margin = {"margin": 1} if "margin" in OPTIONS[technique] else {}
    with pytest.raises(InputError, match=r"row 8: .* too large"):
        litreview.validate(technique, real=real, simulated=simulated, **margin)


@pytest.mark.parametrize("technique", ["full-factorial", "kriging-metamodel", "history-matching"])
def test_a_model_that_diverges_is_refused_with_its_inputs(technique):
    real = {"real": {"output": [1, 2, 3]}} if "real" in OPTIONS[technique] else {}
    with pytest.raises(InputError, match=r"With load=.* too large"):
        litreview.validate(
            technique, model=lambda load: 1e100**load, factors=FACTORS, **real, **HERE
        )


@pytest.mark.parametrize(("name", "value"), [("alpha", 0.5), ("seed", -1), ("tolerance", 5)])
def test_an_option_has_the_same_limits_in_every_technique(name, value):
    assert len(taking(name)) > 5
    for technique in taking(name):
        with pytest.raises(InputError, match=f"--{name} is {value}"):
            find_technique(technique)(**{name: value})


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"model": None}, "model cannot be of the type NoneType"),
        ({"model": max}, "does not tell its parameters"),
        ({"factors": [1, 2]}, "factors cannot be of the type list"),
        ({"factors": {"load": (1, 2)}}, '"load" is not a setting'),
        ({"alpha": len}, "alpha cannot be"),
        ({"decimal": ","}, "'point' or 'comma'"),
    ],
)
def test_python_arguments_of_the_wrong_kind_are_named(arguments, message):
    sound = {"model": lambda load: load, "factors": FACTORS, **HERE}
    with pytest.raises(InputError, match=message):
        litreview.validate("full-factorial", **{**sound, **arguments})


def test_the_decimal_mark_applies_to_samples_traces_and_sheets(cli, shop):
    Path("real.csv").write_text('day,wait\n1,"1,250"\n2,"1,500"\n3,"1,750"\n', encoding="utf-8")
    with pytest.warns(match="Not outputs"):
        found = litreview.validate("welch-t", real="real.csv", simulated=[1, 2, 3], decimal="comma")
    assert found.effect.estimate == pytest.approx(0.5)

    trace = 'time,entity,event\n"1,500",a,create\n2,a,dispose\n'
    Path("trace.csv").write_text(trace, encoding="utf-8")
    for mark, verdict in (("comma", "passed"), ("point", "failed")):
        found = litreview.validate("execution-tracing", trace="trace.csv", decimal=mark)
        assert found.verdict == verdict

    command = "validate", "full-factorial", "--model", "runs.csv", "--factors", "shop.toml"
    cli(*command)
    runs = pd.read_csv("runs.csv").astype({"load": int})
    runs.assign(wait=runs["load"].map("{},500".format)).to_csv("runs.csv", index=False)
    assert "--decimal" in cli(*command).err
    found = json.loads(cli(*command, "--decimal", "comma", "--json").out)
    assert found["effect"]["estimate"] == pytest.approx(1)


def test_samples_that_interleave_give_no_warning_from_scipy():
    with warnings.catch_warnings(action="error"):
        found = litreview.validate(
            "kolmogorov-smirnov", real=[1, 3, 5, 7, 9], simulated=[2, 4, 6, 8, 10]
        )
    assert found.p_value == pytest.approx(1)
