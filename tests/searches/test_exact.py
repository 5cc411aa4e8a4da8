"""The exact search finds the first minimizer, at a bounded cost; and golden section."""

import math
from fractions import Fraction
from itertools import islice

import numpy as np
import pytest

from lsopt import Line, Status, minimize
from lsopt.problems import random_ripples
from lsopt.searches import Exact
from lsopt.searches.exact import LOOKS
from lsopt.searches.plain import golden_section


def test_it_stops_at_the_first_of_many_minimizers():
    line = Line(lambda a: -math.sin(a) - a / 10, lambda a: -math.cos(a) - 0.1, guess=1000.0)
    assert Exact()(line).alpha == pytest.approx(math.acos(-0.1), rel=1e-14)


def test_no_slope_is_positive_before_the_step_on_rippled_bowls():
    rng = np.random.default_rng(0)
    for n in (2, 3, 5) * 70:
        line = random_ripples(rng, n).line()
        alpha = Exact()(line).alpha
        assert max(map(line.dphi, np.linspace(0, alpha, 40)[:-1])) < 0


@pytest.mark.parametrize("number", [float, Fraction])
@pytest.mark.parametrize("sign", [1, -1])
def test_it_looks_back_for_a_dip_between_two_falling_trials(number, sign):
    """A tent on the slope, from 4.5 to 7.5, lies between the trials 4 and 8."""

    def ramps(a, power):
        knots = [(1, Fraction(9, 2)), (-2, 6), (1, Fraction(15, 2))]
        return 4 * sum(w * max(sign * a - knot, 0) ** power for w, knot in knots) / number(power)

    line = Line(
        lambda a: a * a / 2 - 10 * sign * a + ramps(a, 2),
        lambda a: a - 10 * sign + sign * ramps(a, 1),
        number(1),
    )
    assert Exact(two_sided=True)(line).alpha == pytest.approx(sign * 5.6, rel=1e-14)


def test_a_parabola_costs_no_look_back():
    step = Exact()(Line(lambda a: (a - 3) ** 2, lambda a: 2 * (a - 3), Fraction(1)))
    assert [trial.alpha for trial in step.trials if trial.alpha < 2.9] == [1, 2]


def test_values_that_disagree_with_the_slopes_cost_one_look_back():
    honest = Exact()(Line(lambda a: (a - 3) ** 2, lambda a: 2 * (a - 3)))
    step = Exact()(Line(lambda a: 2 * (a - 3) ** 2, lambda a: 2 * (a - 3)))
    assert step.alpha == 3 and len(step.trials) == len(honest.trials) + LOOKS


@pytest.mark.parametrize("bend", [0, 0.3])
@pytest.mark.parametrize("offset, most", [(0, 30), (10, 35), (1e16, 130)])
def test_values_lead_to_a_kink_as_far_as_they_can_and_slopes_do_the_rest(offset, most, bend):
    for kink in np.random.default_rng(0).uniform(0.5, 2, 20):
        line = Line(
            lambda a, kink=kink: offset + max(kink - a, 3 * (a - kink)) + bend * (a - 1) ** 2,
            lambda a, kink=kink: (-1 if a < kink else 3) + 2 * bend * (a - 1),
        )
        step = Exact()(line)
        assert step.alpha == pytest.approx(kink, rel=2e-15) and len(step.trials) <= most


def test_it_closes_in_among_the_smallest_floats():
    kink = 2.6e-309
    step = Exact()(Line(lambda a: abs(a - kink), lambda a: math.copysign(1, a - kink)))
    assert step.success and step.alpha == pytest.approx(kink, rel=1e-12, abs=0)


def test_a_run_whose_steps_underflow_ends():
    """Powell's residuals, on which Gauss and Newton's directions grow without bound."""

    def residuals(x):
        return np.array([x[0], 10 * x[0] / (x[0] + 0.1) + 2 * x[1] ** 2])

    def jacobian(x):
        return np.array([[1, 0], [1 / (x[0] + 0.1) ** 2, 4 * x[1]]])

    result = minimize(
        lambda x: residuals(x) @ residuals(x) / 2,
        [3, 1],
        jac=lambda x: jacobian(x).T @ residuals(x),
        method=lambda state: np.linalg.solve(jacobian(state.x), -residuals(state.x)),
        line_search="exact",
        maxiter=300,
    )
    assert not result.success and result.nfev < 30 * 300


@pytest.mark.parametrize("budget", [1, 3, 8])
def test_it_keeps_to_its_budget(budget):
    step = Exact(max_trials=budget)(Line(lambda a: -a, lambda a: -1))
    assert step.status is Status.SEARCH_FAILED and len(step.trials) <= budget


@pytest.mark.parametrize("best", [0, 0.3, 0.5, 1])
def test_golden_section_spends_one_value_on_each_bracket(best):
    seen = []

    def phi(alpha):
        seen.append(alpha)
        return abs(alpha - best)

    for k, (lo, hi) in enumerate(islice(golden_section(phi, 0, 1), 30), start=1):
        assert lo <= best <= hi and len(seen) == k + 1
        assert hi - lo == pytest.approx(0.6180339887**k, rel=1e-6)
