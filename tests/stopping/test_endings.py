"""Particular inputs on which a stopping rule or a safeguard can go wrong."""

import math
from fractions import Fraction

import numpy as np
import pytest
from mpmath import mpf, workdps
from scipy.interpolate import interp1d

from lsopt import Status, least_squares, minimize
from lsopt.directions import BFGS, NewtonCG, SteepestDescent
from lsopt.names import METHODS
from lsopt.problems import rosenbrock
from lsopt.searches import Wolfe
from tests.stopping.disturbance import jitter

methods = pytest.mark.parametrize("method", ["bfgs", "l-bfgs", "cg", "newton", "newton-cg"])
gradients = pytest.mark.parametrize("given", [True, False], ids=["jac", "differences"])


def derivative(f):
    """By a complex step, which is exact to rounding."""
    return lambda p: np.array([f(p + 1e-80j * e).imag * 1e80 for e in np.eye(len(p))])


def squares(model, truth):
    return lambda p: np.sum((model(p) - model(truth)) ** 2)


T, MISRA = np.linspace(0, 100, 50), np.linspace(80, 760, 14)
FITS = {
    "a faint decay": (lambda p: p[0] * np.exp(-T / p[1]), [3e-12, 20], [2e-12, 30]),
    "a faint line": (
        lambda p: p[0] * np.exp(-(((T - p[1]) / p[2]) ** 2) / 2) + p[3],
        [5e-17, 50, 8, 1e-17],
        [4e-17, 47, 10, 0],
    ),
    "saturation": (lambda p: p[0] * (1 - np.exp(-p[1] * MISRA)), [240, 5.5e-4], [500, 1e-4]),
    "a rational law": (
        lambda p: p[0] * (1 - (1 + p[1] * MISRA / 2) ** -2),
        [338, 3.9e-4],
        [500, 1e-4],
    ),
}


@methods
@gradients
@pytest.mark.parametrize("name", FITS)
def test_a_fit_whose_parameters_differ_in_size(name, method, given):
    model, truth, x0 = FITS[name]
    f = squares(model, truth)
    result = minimize(f, x0, jac=derivative(f) if given else None, method=method)
    assert result.success and np.allclose(result.x, truth, rtol=1e-6, atol=0), result


@pytest.mark.parametrize("method", ["newton-cg", NewtonCG(negative_curvature=True)])
def test_newton_cg_follows_the_negative_curvature_that_it_finds(method):
    model, truth, x0 = FITS["saturation"]

    def jac(p):
        e = np.exp(-p[1] * MISRA)
        return 2 * np.array([1 - e, p[0] * MISRA * e]) @ (model(p) - model(truth))

    result = minimize(squares(model, truth), x0, jac=jac, hess=derivative(jac), method=method)
    assert result.success and np.allclose(result.x, truth) and result.nit < 200, result


@pytest.mark.parametrize("method", ["bfgs", "cg", "newton-cg"])
def test_no_success_part_of_the_way_along_a_valley(method):
    t, truth = np.linspace(0, 1.15, 24), np.array([0.1, 1, 0.9, 3, 1.5, 5])
    f = squares(lambda p: p[::2] @ np.exp(-np.outer(p[1::2], t)), truth)
    x0 = [0.5, 0.7, 3.6, 4.2, 4, 6.3]
    result = minimize(f, x0, jac=derivative(f), method=method, maxiter=600)
    assert not result.success or np.allclose(sorted(result.x), sorted(truth), rtol=1e-3), result


@methods
def test_a_gradient_that_rounds_to_zero_is_no_breakdown(method):
    def fun(x):
        return (np.float32(x[0]) - np.float32(0.3)) ** 2 + np.float32(1)

    result = minimize(fun, [2.0], hess=lambda x: [[2.0]], method=method)
    assert result.success and abs(result.x[0] - 0.3) < 1e-3, result


@methods
@gradients
def test_a_jump_is_not_explored_far_away(method, given):
    seen = []
    result = minimize(
        lambda x: seen.append(x[0]) or -x[0] + 50 * (x[0] > 3),
        [0.0],
        jac=(lambda x: -np.ones(1)) if given else None,
        method=method,
    )
    assert not result.success and result.fun < -2.9 and np.abs(seen).max() < 1e4, result


@methods
def test_a_hermitian_form_with_an_imaginary_part_of_rounding_size(method):
    A = np.array([[1, 0.3 - 0.7j], [0.3 + 0.7j, -0.4]])

    def fun(x):
        v = np.array([np.cos(x[0]), np.exp(1j * x[1]) * np.sin(x[0])])
        return v.conj() @ A @ v

    result = minimize(fun, [0.4, 0.3], method=method)
    assert result.success and result.fun == pytest.approx(np.linalg.eigvalsh(A)[0])


def test_a_value_that_is_truly_complex_is_named():
    with pytest.raises(ValueError, match="complex"):
        minimize(lambda x: x[0] ** 2 + 0.1j, [1.0])


def test_an_exception_at_a_trial_says_where_and_what_to_do():
    grid = np.linspace(280, 320, 41)
    table = interp1d(grid, 1e3 + (grid - 305) ** 2 / 100, kind="cubic")
    with pytest.raises(ValueError, match="interpolation range") as caught:
        minimize(lambda x: table(x[0]), [300.0], method=BFGS())
    assert "trial point x = (510)" in caught.value.__notes__[0]
    assert "return inf" in caught.value.__notes__[0]


@pytest.mark.parametrize("method", ["bfgs", "cg", "newton"])
def test_a_singular_minimizer_at_zero_is_not_chased_until_f_underflows(method):
    result = minimize(lambda x: np.sum(x**4), [1, 2], jac=lambda x: 4 * x**3, method=method)
    assert result.success and 1e-40 < np.abs(result.x).max() < 1e-10, result


@pytest.mark.parametrize("method", ["bfgs", "cg", "newton"])
def test_an_edge_far_out_in_a_variable_that_f_ignores_is_no_kink(method):
    result = minimize(lambda x: (x[0] - 3) ** 2 + 1 + 0 * math.exp(x[1]), [1, 2], method=method)
    assert result.success and result.x[0] == pytest.approx(3), result


@pytest.mark.parametrize("alpha_init", [1e-10, 1e-11, 1e-12])
def test_a_search_that_noise_has_defeated_is_tried_again_within_that_noise(alpha_init):
    def fun(x):
        return (x[0] - 1) ** 2 + 1e-9 * (x[0] != 0) * (2 + jitter(x, 0))

    rule, search = SteepestDescent(recover=False), Wolfe(alpha_init=alpha_init)
    result = minimize(fun, [0], jac=lambda x: 2 * (x - 1), method=rule, line_search=search)
    assert result.success and result.x == pytest.approx(1), result


def test_rescaling_is_noted_and_is_off_for_a_textbook_rule():
    model, truth, x0 = FITS["a faint decay"]
    f = squares(model, truth)
    for method, rescaled in ("bfgs", True), (BFGS(), False):
        result = minimize(f, x0, jac=derivative(f), method=method, maxiter=500, trace=True)
        assert ("new units" in result.trace.noted("restart")) == rescaled
        assert result.success == np.allclose(result.x, truth, atol=0)


@pytest.mark.parametrize("method", ["bfgs", "dfp"])
@pytest.mark.parametrize("units", [[1, 1, 1], [1e-9, 1, 1e9]])
@gradients
def test_hess_inv_estimates_the_inverse_hessian(method, units, given):
    A, units = np.array([[4.0, 1, 0], [1, 3, 1], [0, 1, 9]]), np.array(units)

    def fun(x):
        return (x / units - 1) @ A @ (x / units - 1) / 2 + 1

    jac = (lambda x: A @ (x / units - 1) / units) if given else None
    W = minimize(fun, units * [3, -1, 2], jac=jac, method=method).hess_inv
    ratios = np.linalg.eigvals(W / units / units[:, None] @ A).real
    assert ratios.min() > 1 / 3 and ratios.max() < 3  # a secant method learns no more than this
    assert minimize(fun, units * 2, method="cg").hess_inv is None


def test_a_plateau_is_no_success_but_a_flat_bottom_is():
    plateau = minimize(lambda x: 1 + np.exp(-x[0]), [0.0], jac=lambda x: -np.exp(-x))
    assert plateau.status is Status.PLATEAU
    hinge = minimize(lambda x: max(1 - x[0], 0) ** 2, [-3.0], jac=lambda x: -2 * max(1 - x[0], 0))
    assert hinge.success and hinge.fun < 1e-20


@methods
@gradients
def test_the_edge_of_the_domain_is_no_stationary_point(method, given):
    jac = (lambda x: 1 + 1 / np.sqrt(x)) if given else None
    result = minimize(lambda x: (np.sqrt(x[0]) + 1) ** 2, [1.0], jac=jac, method=method)
    assert not result.success and result.fun < 1.001, result
    jac = (lambda x: 0.5 / np.sqrt(x)[:, None]) if given else None
    assert not least_squares(lambda x: np.sqrt(x) + 1, [1.0], jac=jac).success


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("options", [{}, {"maxiter": 0}, {"gtol": 1e-5}])
def test_a_start_at_the_answer_takes_no_step(method, options):
    result = minimize(lambda x: x @ x, [0.0, 0], method=method, **options)
    assert result.success and result.nit == 0, result


@pytest.mark.parametrize("method", ["bfgs", "l-bfgs", "cg", "newton"])
@pytest.mark.parametrize("zero", [Fraction(0), mpf(0)])
def test_the_default_test_in_other_number_types(method, zero):
    def fun(x):
        return (x[0] - 1) ** 2 + 3 * (x[1] - 2) ** 2 + x[0] * x[1]

    result = minimize(fun, [zero, zero], method=method)
    assert result.success and abs(result.x - [0, 2]).max() < 1e-9, result


@methods
@pytest.mark.parametrize("exp", [math.exp, np.exp])
def test_an_amplitude_that_starts_at_zero_hides_its_rate_at_first(method, exp):
    def fun(p):
        return sum((p[0] * exp(-p[1] * t) - 3 * exp(-1.3 * t)) ** 2 for t in T[::5] / 20)

    result = minimize(fun, [0, 1.0], method=method)
    assert result.success and np.allclose(result.x, [3, 1.3]), result


@methods
def test_a_tiny_entry_is_not_taken_for_a_flat_direction(method):
    result = minimize(lambda x: (x[0] - 1) ** 2 + (x[1] - 2) ** 2, [0, 1e-300], method=method)
    assert result.success and np.allclose(result.x, [1, 2]), result


@pytest.mark.parametrize("method", ["newton", "newton-cg"])
@pytest.mark.parametrize("digits", [40, 400])
def test_differences_follow_the_precision(method, digits):
    with workdps(digits):
        result = minimize(rosenbrock().fun, [mpf(-1), mpf(0.5)], method=method, maxfev=5000)
        assert result.success and abs(result.x - 1).max() < mpf(10) ** (-digits // 3), result


@pytest.mark.parametrize("method", ["bfgs", "l-bfgs", "cg"])
def test_differences_that_reach_across_a_small_flat_bottom(method):
    for seed in range(12):
        rng = np.random.default_rng(seed)
        A = rng.normal(size=(8, 3))
        b = A @ rng.normal(size=3) + rng.uniform(0, 1, 8)
        options = {"x0": 5 * rng.normal(size=3), "args": (A, b), "method": method}
        result = minimize(lambda x, A, b: np.sum(np.maximum(0, A @ x - b) ** 2), **options)
        assert result.success and result.fun < 1e-15, (seed, result)


@methods
@gradients
def test_a_penalty_that_vanishes_on_a_whole_region(method, given):
    for seed in range(4):
        rng = np.random.default_rng(seed)
        A, b = rng.normal(size=(6, 3)), rng.uniform(0.1, 1, 6)
        jac = (lambda x, A, b: 2 * A.T @ np.maximum(0, A @ x - b)) if given else None
        options = {"args": (A, b), "jac": jac, "method": method}
        result = minimize(lambda x, A, b: np.sum(np.maximum(0, A @ x - b) ** 2), [5] * 3, **options)
        assert result.success and result.fun < 1e-15, (seed, result)
