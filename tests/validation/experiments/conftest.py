import pytest
from matplotlib.figure import Figure

from litreview.validation.display import to_text
from litreview.validation.examples import EXAMPLES
from litreview.validation.experiments.factors import Space, load_factors
from litreview.validation.experiments.model import load_model
from litreview.validation.registry import find_technique

_drawn = set()


@pytest.fixture
def check():
    """Run a technique in this process. Its finding must print, and its first one must draw."""

    def run(technique, *args, **options):
        here = {} if technique == "loop-analysis" else {"jobs": 1, "timeout": 0}
        finding = find_technique(technique)(*args, **{**here, **options})
        assert finding.technique == technique
        assert " nan" not in to_text(finding)
        if finding.plot and technique not in _drawn:
            _drawn.add(technique)
            axes = Figure().subplots()
            finding.plot(axes)
            assert axes.has_data()
        return finding

    return run


@pytest.fixture
def space():
    """space("ab", c={"levels": [...]}, expect={...}): each letter is a factor from 0 to 1."""

    def build(letters="", *, expect=None, fixed=None, signs=None, **factors):
        unit = {letter: {"low": 0.0, "high": 1.0} for letter in letters}
        expect = {**(expect or {}), **({"signs": {"output": signs}} if signs else {})}
        given = {"factors": {**unit, **factors}, "fixed": fixed or {}, "expect": expect}
        return Space.model_validate(given)

    return build


@pytest.fixture
def example():
    """example("clinic", "simulate,fault=...") is that model and its factors."""

    def load(name, function="simulate"):
        folder = EXAMPLES / name
        return load_model(f"{folder / name}.py:{function}"), load_factors(folder / "factors.toml")

    return load
