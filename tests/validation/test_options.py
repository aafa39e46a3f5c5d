import json
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Annotated, Literal

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from litreview.errors import InputError
from litreview.validation.display import to_text
from litreview.validation.finding import Assumption, Effect, Finding
from litreview.validation.options import load_arguments, parse_options
from litreview.validation.registry import Loader
from litreview.validation.serialise import to_json
from litreview.validation.usage import describe_options


def example(
    model: Annotated[str, Loader(str.upper)],
    *,
    warm_up: int = 0,
    shift: float | None = None,
    exact: bool = True,
    kind: Literal["a", "b"] = "a",
    names: Sequence[str] = (),
    span: tuple[float, float] = (0, 1),
    fixed: Mapping[str, float] | None = None,
    out: Path | None = None,
    rule: Callable[[float], bool] | None = None,
    progress: object = None,
):
    """Does nothing.

    Args:
        warm_up: The rows
            to drop.
    """


def parse(*words):
    return parse_options("example", example, ["--model", "m", *words], None)


@pytest.mark.parametrize(
    ("words", "expected"),
    [
        ("--warm-up 3", {"warm_up": 3}),
        ("--shift -1e-3", {"shift": -0.001}),
        ("--shift=2", {"shift": 2}),
        ("--exact", {"exact": True}),
        ("--no-exact", {"exact": False}),
        ("--kind b", {"kind": "b"}),
        ("--names a", {"names": ["a"]}),
        ('--names a,"b,c" --names d e', {"names": ["a", "b,c", "d", "e"]}),
        ("--span -1,2", {"span": (-1, 2)}),
        ("--fixed a=1,b=2", {"fixed": {"a": 1, "b": 2}}),
        ('--fixed {"a":1}', {"fixed": {"a": 1}}),
        ("--out a,b", {"out": Path("a,b")}),
    ],
)
def test_words_become_typed_arguments(words, expected):
    assert parse(*words.split()) == {"model": "M", **expected}


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("--warmup 3", 'Did you mean "--warm-up"'),
        ("--warm-up x", '--warm-up cannot be "x"'),
        ("--warm-up", "needs a value"),
        ("--warm-up 1 2", "takes one value"),
        ("--shift nan", "finite"),
        ("--kind c", "'a' or 'b'"),
        ("--rule f", "has no option --rule"),
    ],
)
def test_wrong_words_name_the_option(words, message):
    with pytest.raises(InputError, match=message):
        parse(*words.split())


@given(
    st.lists(
        st.sampled_from(["--names", "--fixed", "--span", "--no-exact", "--"]) | st.text(max_size=5)
    )
)
def test_any_words_are_parsed_or_refused(words):
    try:
        arguments = parse(*words)
    except InputError:
        return
    assert arguments["model"] == "M"


def test_python_arguments_are_loaded_and_checked_like_options():
    given = {"model": Path("m"), "out": "x", "names": "a", "rule": bool, "warm_up": np.int64(2)}
    loaded = load_arguments("example", example, given)
    assert loaded == {"model": "M", "out": Path("x"), "names": ["a"], "rule": bool, "warm_up": 2}
    for wrong, message in [
        ({}, "needs model"),
        ({"warmup": 1}, 'Did you mean "warm_up"'),
        ({"model": "m", "kind": "c"}, "kind cannot be 'c'"),
    ]:
        with pytest.raises(InputError, match=message):
            load_arguments("example", example, wrong)


def test_help_comes_from_the_signature_and_docstring():
    text = " ".join(describe_options("example", example).split())
    assert "Usage: litreview validate example --model MODEL" in text
    assert "--warm-up N The rows to drop. [default: 0]" in text
    assert "--exact / --no-exact" in text
    assert "progress" not in text


def test_a_finding_is_strict_json_and_readable_text():
    table = pd.DataFrame({"gap": [np.nan, 2.5]}, index=pd.Index(["a", "b"], name="output"))
    finding = Finding(
        "example",
        "differs",
        "It differs.",
        np.float64(0.01),
        Effect("gap", 1.0, -np.inf, 2.0, 0.95),
        (Assumption("normal values", np.False_),),
        {"table": table, "counts": np.arange(2), "where": Path("x")},
        plot=print,
    )
    values = json.loads(json.dumps(to_json(finding), allow_nan=False))
    assert values["effect"]["low"] is None
    assert values["details"] == {
        "table": [{"output": "a", "gap": None}, {"output": "b", "gap": 2.5}],
        "counts": [0, 1],
        "where": "x",
    }
    lines = [line.split() for line in to_text(finding).splitlines()]
    assert ["b", "2.5"] in lines
    assert "DOES NOT HOLD" in to_text(finding)
