"""What every named method promises, over generated fits in assorted units and origins."""

import numpy as np
import pytest
import scipy.integrate
import scipy.optimize

from lsopt import Status, minimize
from lsopt.names import METHODS
from tests.stopping.disturbance import disturbed, jitter
from tests.stopping.fits import fit

FAST = ["bfgs", "dfp", "sr1", "l-bfgs", "cg", "newton", "newton-cg"]
gradients = pytest.mark.parametrize("given", [True, False], ids=["jac", "differences"])


def solve(problem, method, given, **options):
    jac = problem.jac if given else None
    return minimize(problem.fun, problem.x0, jac=jac, method=method, trace=True, **options)


def is_lowest(result, noise):
    return result.fun <= min(result.trace.f[0], result.trace.f.min() + noise)


@gradients
@pytest.mark.parametrize("method", FAST)
def test_units_and_origins_change_neither_verdict_nor_answer(method, given):
    for seed in range(21):
        problem = fit(100 * FAST.index(method) + seed)
        result = solve(problem, method, given)
        assert result.success and problem.error(result.x) < 1e-4, (seed, result)
        # An origin of 10⁸ lengths leaves eight digits, and so about that many of f.
        assert is_lowest(result, 1e-8 * result.trace.f[0]), (seed, result)


@gradients
@pytest.mark.parametrize("method", [name for name in METHODS if name not in FAST])
def test_the_other_methods_may_be_slow_but_are_honest(method, given):
    for seed in range(7):
        problem = fit(seed, spread=15 * (seed % 2))
        result = solve(problem, method, given, maxiter=25)
        assert problem.error(result.x) < 1e-4 or not result.success, (seed, result)
        assert result.status not in (Status.UNBOUNDED, Status.WRONG_GRADIENT), (seed, result)
        assert is_lowest(result, 1e-8 * result.trace.f[0]), (seed, result)


def logistic_in_single_precision(seed):
    rng = np.random.default_rng(seed)
    X = rng.normal(size=(100, 4))
    y = np.sign(X @ [1, -1, 0.5, 0] + rng.logistic(size=100))

    def loss(w, kind):
        return np.logaddexp(0, -(y[:, None] * X).astype(kind) @ w.astype(kind)).mean()

    def jac(w):
        return (-(y / (1 + np.exp(y * (X @ w)))) @ X / 100).astype(np.float32)

    least = scipy.optimize.minimize(loss, np.zeros(4), args=(float,), tol=1e-9).fun
    return lambda w: loss(w, np.float32), jac, np.zeros(4), lambda w: loss(w, float) - least, 1e-7


def fit_with_white_noise(seed, spoil=lambda f, unit, chance: f + unit * chance):
    problem = fit(seed, spread=3, far=1)
    noise = problem.fun(problem.x0) * 10.0 ** -(5 + seed % 7)
    least = minimize(problem.fun, problem.x0, jac=problem.jac).fun

    def fun(x):
        return spoil(problem.fun(x), noise, jitter(x, seed))

    return fun, problem.jac, problem.x0, lambda x: problem.fun(x) - least, noise


def fit_with_few_digits(seed):
    return fit_with_white_noise(seed, lambda f, unit, _: np.round(f / unit) * unit)


def decay_from_an_ode_solver(seed):
    rng, t = np.random.default_rng(seed), np.linspace(0, 4, 9)
    data = 2 * np.exp(-0.7 * t) + 0.05 * rng.normal(size=9)

    def fun(p):
        if abs(p[1]) > 50:
            return np.inf
        y = scipy.integrate.solve_ivp(lambda _, y: -p[1] * y, (0, 4), [p[0]], t_eval=t).y[0]
        return np.sum((y - data) ** 2)

    def exact(p):
        return np.sum((p[0] * np.exp(-p[1] * t) - data) ** 2)

    def jac(p):
        e = np.exp(-p[1] * t)
        return 2 * np.array([e, -p[0] * t * e]) @ (p[0] * e - data)

    least = scipy.optimize.minimize(exact, [2, 0.7], jac=jac, tol=1e-10).fun
    return fun, jac, rng.uniform(0.5, 1.5, 2), lambda p: exact(p) - least, 1e-6


NOISY = {
    logistic_in_single_precision: 4,
    fit_with_white_noise: 7,
    fit_with_few_digits: 3,
    decay_from_an_ode_solver: 1,
}


@gradients
@pytest.mark.parametrize("method", FAST)
@pytest.mark.parametrize("make", NOISY)
def test_noise_ends_in_a_success_or_is_named(make, method, given):
    for seed in range(NOISY[make]):
        fun, jac, x0, excess, noise = make(seed + FAST.index(method))
        result = minimize(fun, x0, jac=jac if given else None, method=method, trace=True)
        assert result.success or "noisy" in result.message, (seed, result)
        assert "kink" not in result.message and "sign" not in result.message, (seed, result)
        assert excess(result.x) < 100 * noise and is_lowest(result, 100 * noise), (seed, result)


def lasso(seed):
    rng = np.random.default_rng(seed)
    X = rng.normal(size=(60, 4))
    y = X @ [2, 0, 0, -1] + 0.1 * rng.normal(size=60)
    return (
        lambda w: np.mean((X @ w - y) ** 2) / 2 + 0.2 * np.abs(w).sum(),
        lambda w: X.T @ (X @ w - y) / 60 + 0.2 * np.sign(w),
    )


def least_deviations(seed):
    rng = np.random.default_rng(seed)
    X, y = rng.normal(size=(30, 4)), rng.normal(size=30)
    return lambda w: np.abs(X @ w - y).sum(), lambda w: X.T @ np.sign(X @ w - y)


@gradients
@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("make", [lasso, least_deviations])
def test_a_kink_costs_about_ten_times_scipys_calls_at_most(make, method, given):
    calls = np.zeros(2)
    for seed in range(3):
        fun, jac = make(seed)
        options = {"x0": np.ones(4), "jac": jac if given else None}
        runs = minimize(fun, method=method, **options), scipy.optimize.minimize(fun, **options)
        calls += [run.nfev + given * run.njev for run in runs]
        assert not runs[0].success or runs[0].fun <= runs[1].fun + 1e-6, (seed, runs[0])
        assert runs[0].status not in (Status.UNBOUNDED, Status.WRONG_GRADIENT), (seed, runs[0])
    assert calls[0] <= 12 * calls[1], calls


@gradients
@pytest.mark.parametrize("method", ["bfgs", "l-bfgs", "cg", "newton", "newton-cg"])
@pytest.mark.parametrize("centre, width", [(59000, 0.05), (6563, 0.05), (1.7e9, 40)])
def test_a_narrow_peak_far_from_the_origin(centre, width, method, given):
    t = centre + width * np.linspace(-8, 8, 100)

    def model(p):
        return p[0] * np.exp(-(((t - p[1]) / p[2]) ** 2) / 2)

    for seed in range(2):
        truth = [5, centre + width / 2, width]
        y = model(truth) + 0.1 * np.random.default_rng(seed).normal(size=100)

        def fun(p, y=y):
            return np.sum((model(p) - y) ** 2)

        def jac(p):
            return np.array([fun(p + 1e-30j * e).imag * 1e30 for e in np.eye(3)])

        x0, jac = [4, centre, 1.2 * width], disturbed(jac, seed) if given else None
        result = minimize(disturbed(fun, seed), x0, jac=jac, method=method)
        assert result.success and result.fun < fun(truth), result


@gradients
@pytest.mark.parametrize("maxfev", [1, 30, 90, 150])
@pytest.mark.parametrize("method", ["bfgs", "newton", "coordinate-descent"])
def test_maxfev_bounds_the_calls_and_keeps_the_best_point(method, maxfev, given):
    problem = fit(1)
    first = solve(problem, method, given, maxfev=1).nfev  # the value and gradient at the start
    result = solve(problem, method, given, maxfev=maxfev)
    assert result.nfev <= max(maxfev, first) and result.fun == problem.fun(result.x)
    assert result.success or result.status is Status.MAX_EVALUATIONS
    assert is_lowest(result, 1e-8 * result.trace.f[0])


@pytest.mark.parametrize("method", ["l-bfgs", "cg"])
def test_a_large_problem_does_not_pay_for_each_variable(method):
    units = np.where(np.arange(5000) % 100, 1, 1e9)
    d = np.linspace(1, 4, 5000)

    def fun(x):
        return d @ np.cosh(x / units - 1)

    result = minimize(fun, 0 * d, jac=lambda x: d * np.sinh(x / units - 1) / units, method=method)
    assert result.success and np.allclose(result.x, units, rtol=1e-6) and result.nfev < 500
