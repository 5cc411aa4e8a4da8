"""Coordinate descent, conjugate directions and the problems that show them."""

from fractions import Fraction

import mpmath
import numpy as np
import pytest

from lsopt import Status, minimize
from lsopt.directions import ConjugateDirections, CoordinateDescent
from lsopt.linalg import conjugate_gram_schmidt
from lsopt.names import SEARCHES
from lsopt.problems import (
    coupled,
    hilbert,
    one_variable,
    poisson_matrix,
    powell_cycle,
    quadratic,
    random_convex,
    rational_quadratic,
    with_spectrum,
)

every_search = pytest.mark.parametrize("search", [None, *SEARCHES])


@every_search
def test_coordinate_descent_converges_with_every_search(search):
    result = random_convex(np.random.default_rng(0), 3).solve(
        method="coordinate-descent", line_search=search
    )
    assert result.success and result.x == pytest.approx(0, abs=1e-6)
    assert (np.count_nonzero(result.trace.p, axis=1) == 1).all()


@every_search
@pytest.mark.parametrize("start", [Fraction(3, 10), 0.3, 0.1 + 0.2])
def test_a_level_coordinate_is_passed_over(search, start):
    P = quadratic([[1, 0], [0, 2]], [Fraction(3, 10), 1])
    result = P.solve([start, 4], method="coordinate-descent", line_search=search, gtol=1e-6)
    assert result.success and result.x[0] == start
    assert result.trace.notes[0]["skipped"] == "level coordinate"


def test_a_slope_along_an_axis_takes_the_differences_of_one_variable():
    n, centre = 40, np.linspace(1, 2, 40)
    result = minimize(
        lambda x: np.sum(np.cosh(x - centre)), 0 * centre, method="coordinate-descent", trace=True
    )
    assert result.success and np.allclose(result.x, centre)
    assert result.nfev < n * result.trace.trials.sum()  # a whole gradient would take 2n a trial


def test_without_the_safeguard_a_level_coordinate_is_a_zero_step():
    result = coupled().solve(
        [Fraction(1), 4], method=CoordinateDescent(skip_level=False), maxiter=2
    )
    assert list(result.trace.alpha) == [0, 3]


def test_the_order_is_followed():
    run = coupled().solve([Fraction(1), 2], method=CoordinateDescent([1, 0]), maxiter=3).trace
    assert [np.flatnonzero(p).item() for p in run.p] == [1, 0, 1]


@pytest.mark.parametrize("order", [[0], [1, 2], [0, 1, 2], "uv"])
def test_an_order_must_name_every_coordinate(order):
    with pytest.raises(ValueError, match="every coordinate"):
        coupled().solve(method=CoordinateDescent(order))


def test_coordinate_descent_in_mpf():
    with mpmath.workdps(50):
        run = coupled().solve([-mpmath.pi, -mpmath.e], method="coordinate-descent", maxiter=4)
        assert max(abs(run.x + mpmath.e / 16)) < 1e-45


def test_no_minimum_is_no_success():
    result = one_variable(lambda x: -3 * x, lambda x: -3).solve(1.0, method="coordinate-descent")
    assert result.status is Status.UNBOUNDED


@pytest.mark.parametrize("n", [1, 3, 6])
def test_conjugate_directions_end_exactly(n):
    P = rational_quadratic(np.random.default_rng(n), n)
    rule = ConjugateDirections(conjugate_gram_schmidt(P.A, np.eye(n, dtype=int)))
    for _ in range(2):  # the rule keeps nothing from one run to the next
        result = P.solve(method=rule, gtol=0)
        assert result.success and result.nit <= n and (result.x == P.x_star).all()


def test_steps_may_be_zero_or_negative():
    run = coupled().solve([Fraction(1), 4], method=ConjugateDirections([[1, 0], [1, 4]]), gtol=0)
    assert run.success and list(run.trace.alpha) == [0, -1]


def test_directions_that_run_out_say_so():
    result = coupled().solve(method=ConjugateDirections(np.eye(2)))
    assert result.status is Status.BREAKDOWN and result.nit == 2 and "conjugate" in result.message


def test_directions_of_the_wrong_length():
    with pytest.raises(ValueError, match="shape"):
        coupled().solve(method=ConjugateDirections(np.eye(3)))


def test_powells_gradient_and_minimizer():
    P = powell_cycle()
    for x in np.random.default_rng(0).uniform(-3, 3, (10, 3)):
        slopes = [
            mpmath.diff(lambda t, x=x, d=d: P.fun(x + d.astype(object) * t), 0) for d in np.eye(3)
        ]
        assert P.jac(x) == pytest.approx(np.array(slopes, dtype=float))
        assert P.fun(x) > P.f_star
    assert P.fun(P.x_star) == P.f_star and not P.jac(P.x_star).any()


def test_known_spectra():
    rng = np.random.default_rng(0)
    for values in ([1, 2, 2, 7], [Fraction(1), 2, 2, 7]):
        assert with_spectrum(rng, values).eigenvalues == pytest.approx([1, 2, 2, 7])
    line = 2 - 2 * np.cos(np.pi * np.arange(1, 5) / 5)
    grid = np.sort(np.add.outer(line, line).ravel())
    assert np.linalg.eigvalsh(poisson_matrix(4).toarray()) == pytest.approx(grid)
    assert list(hilbert(3).x_star) == [3, -24, 30]
