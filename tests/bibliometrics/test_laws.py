import numpy as np
import pytest
import statsmodels.api as sm
from scipy import stats

from litreview.bibliometrics import laws


@pytest.mark.parametrize(("citations", "h"), [([], 0), ([0], 0), ([3, 0, 6, 1, 5], 3), ([9, 9], 2)])
def test_h_index(citations, h):
    assert laws.h_index(citations) == h


def test_bradford_zones_of_a_textbook_scatter():
    # 1, 3 and 9 venues with 9 papers in each zone
    assert laws.bradford_zones([9, *[3] * 3, *[1] * 9]).tolist() == [1, *[2] * 3, *[3] * 9]


def test_lotka_recovers_a_planted_exponent():
    papers = stats.zipf.rvs(2.3, size=4000, random_state=1)
    fit = laws.lotka_exponent(papers)
    assert fit.low < 2.3 < fit.high
    best, low, high = (stats.zipf.logpmf(papers, a).sum() for a in (fit.value, fit.low, fit.high))
    assert [best - low, best - high] == pytest.approx([3.8415 / 2] * 2, abs=1e-3)
    assert laws.lotka_exponent([1, 1, 1]) is None


def test_distance_from_lotka():
    # At exponent 2 the law gives 6 / pi^2 of authors one paper; here nine in ten have one.
    assert laws.lotka_distance([1] * 9 + [2], 2) == pytest.approx(0.9 - 6 / np.pi**2)


def test_growth_matches_a_quasi_poisson_regression():
    papers = [2, 0, 9, 3, 4, 15, 6, 30, 12, 41]
    model = sm.GLM(papers, sm.add_constant(np.arange(10)), sm.families.Poisson())
    oracle = model.fit(scale="X2", use_t=True)
    rate = laws.growth_rate(papers)
    expected = np.expm1([oracle.params[1], *oracle.conf_int()[1]])
    assert [rate.value, rate.low, rate.high] == pytest.approx(expected, rel=1e-5)
    assert laws.growth_rate([1, 0, 5]) is None
