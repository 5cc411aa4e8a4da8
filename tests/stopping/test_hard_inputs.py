"""Ordinary inputs of the kinds on which line-search solvers go wrong, several of each kind."""

from typing import Any, NamedTuple

import numpy as np
import pytest

from lsopt import Status, minimize
from lsopt.problems import random_quadratic, rosenbrock
from tests.stopping.disturbance import disturbed

ROSENBROCK = rosenbrock()
TURN = np.array([[0.6, 0.8], [-0.8, 0.6]])


class Case(NamedTuple):
    fun: Any
    jac: Any
    x0: Any
    answer: Any = None
    atol: Any = 0  # for an answer that is zero, or that f determines only roughly
    rough: Any = 0  # the same when only the values of f are known


def solve(case, method, gradient, **options):
    if gradient == "pair":
        return minimize(
            lambda x: (case.fun(x), case.jac(x)), case.x0, jac=True, method=method, **options
        )
    jac = case.jac if gradient == "given" else None
    return minimize(case.fun, case.x0, jac=jac, method=method, **options)


def on(processor, case):
    """The case as it is, or as a processor that rounds differently would compute it."""
    if processor == "this":
        return case
    return case._replace(fun=disturbed(case.fun, processor), jac=disturbed(case.jac, processor))


def valley(scale=1.0, offset=0.0, units=1.0, shift=0.0, x0=(-1.2, 1), **tolerances):
    """Rosenbrock's function with other units and origins for f and x."""
    units = np.asarray(units, float)
    return Case(
        lambda x: offset + scale * ROSENBROCK.fun((x - shift) / units),
        lambda x: scale * ROSENBROCK.jac((x - shift) / units) / units,
        shift + units * np.array(x0),
        shift + units * np.ones(2),
        **tolerances,
    )


def turned(case):
    answer = None if case.answer is None else TURN.T @ case.answer
    return case._replace(
        fun=lambda x: case.fun(TURN @ x),
        jac=lambda x: TURN.T @ case.jac(TURN @ x),
        x0=TURN.T @ case.x0,
        answer=answer,
    )


def separable(f, df, x0, answer=None, **tolerances):
    return Case(lambda x: np.sum(f(x)), df, x0, answer, **tolerances)


def barrier(c, x0):
    return separable(lambda x: c * x - np.log(x), lambda x: c - 1 / x, x0, 1 / c)


def entropy(c, x0):
    return separable(
        lambda x: x * np.log(x) - c * x, lambda x: np.log(x) + 1 - c, x0, np.exp(c - 1)
    )


def poisson(span):
    X = np.column_stack([np.ones(21), np.linspace(0, span, 21)])
    counts = np.exp(X @ [1, 4 / span])
    return Case(
        lambda b: np.sum(np.exp(X @ b) - counts * (X @ b)),
        lambda b: X.T @ (np.exp(X @ b) - counts),
        [0, 0],
        [1, 4 / span],
    )


def huge_x(m, x0):
    return separable(lambda x: np.log(x) + m / x, lambda x: 1 / x - m / x**2, x0, m)


def huber(centre):
    def loss(x):
        r = np.abs(x - centre)
        return np.where(r < 1, r * r / 2, r - 0.5)

    return separable(loss, lambda x: np.clip(x - centre, -1, 1), np.zeros(len(centre)), centre)


def bowl(units, x0):
    units = np.array(units)
    return separable(
        lambda x: (x / units - 1) ** 2, lambda x: 2 * (x / units - 1) / units, x0, units
    )


def cancelling(x0):
    return separable(lambda x: np.exp(x) - 1 - x, lambda x: np.exp(x) - 1, x0, 0, atol=1e-7)


def walled(case, inside, outside=np.inf):
    return case._replace(fun=lambda x: case.fun(x) if inside(x) else outside)


def quadratic(seed, n, kappa, distance):
    rng = np.random.default_rng(seed)
    q = random_quadratic(rng, n, kappa)
    x0 = q.x_star + distance * rng.standard_normal(n)
    return Case(lambda x: q.fun(x) - q.f_star, q.jac, x0, q.x_star, atol=1e-6)


def regression(seed, units):
    rng = np.random.default_rng(seed)
    X = rng.standard_normal((40, len(units))) * units
    y = X @ (1 / np.array(units)) + rng.standard_normal(40)
    answer = np.linalg.lstsq(X / units, y)[0] / units
    return Case(
        lambda w: np.sum((X @ w - y) ** 2), lambda w: 2 * X.T @ (X @ w - y), 0 * answer, answer
    )


def single_precision(case):
    return case._replace(
        fun=lambda x: case.fun(x.astype(np.float32)),
        jac=lambda x: case.jac(x.astype(np.float32)),
        atol=1e-4,
        rough=1e-3,
    )


def power(k, centre, x0, atol):
    k, centre = np.array(k), np.array(centre)
    return separable(
        lambda x: (x - centre) ** k, lambda x: k * (x - centre) ** (k - 1), x0, centre, atol=atol
    )


SOLVABLE = {
    "domain: log": barrier(50, [0.5, 0.3]),
    "domain: log, far": barrier(1e4, [30, 0.001, 2]),
    "domain: log, tiny answer": barrier(1e8, [1, 2]),
    "domain: entropy": entropy(np.array([-8, 0, 2]), [1, 1, 1]),
    "domain: entropy, steep": entropy(np.array([-12, -3, 1]), [5, 0.1, 9]),
    "domain: root": separable(
        lambda x: 20 * x - np.sqrt(x), lambda x: 20 - 0.5 / np.sqrt(x), [3, 1], 1 / 1600
    ),
    "domain: interval": separable(
        lambda p: -9999 * np.log(p) - np.log(1 - p),
        lambda p: 1 / (1 - p) - 9999 / p,
        [0.5, 0.1],
        0.9999,
    ),
    "domain: infinite outside": walled(valley(), lambda x: x @ x < 4),
    "domain: NaN outside": walled(valley(), lambda x: x[1] > -0.5, np.nan),
    "domain: a wall in the way": walled(bowl([1, 0.1], [5, 2]), lambda x: (x > 0).all()),
    **{f"overflow: t to {span:g}": poisson(span) for span in (20, 2000, 2e5)},
    "overflow: cosh": separable(np.cosh, np.sinh, [100, -30], 0, atol=1e-6),
    **{f"f times {scale:g}": valley(scale) for scale in (1e-30, 1e-9, 1e12, 1e30)},
    **{f"f plus {c:g}": valley(offset=c, rough=abs(c) ** 0.5 * 1e-7) for c in (1e4, -1e8, 1e12)},
    **{f"x times {units}": valley(units=units) for units in (1e-9, 1e9, (1e-3, 1e3), (1e5, 1))},
    "x plus 1e6": valley(shift=1e6),
    "huge x": huge_x(4e6, 1e6),
    "huge x, from 1": huge_x(4e6, 1),
    "huge x, from above": huge_x(4e12, 1e14),
    "huge x, from 0": bowl([6e12], [0]),
    "mixed units, from 0": bowl([1, 1e10], [0, 0]),
    "mixed units, small": bowl([1e-6, 1, 1e3], [0, 0, 0]),
    **{f"regression {u}": regression(0, u) for u in ([1, 1e3, 1e-3], [1e6, 1e6], [1e-6, 1e-5])},
    **{f"Huber {c}": huber(np.array(c)) for c in ([300, -200], [1e6, 3], [-5e3, 40, 7e4])},
    **{f"far start {x0}": valley(x0=x0) for x0 in ((-120, 100), (1e3, -1e3))},
    "far start, quadratic": quadratic(0, 5, 100, 1e12),
    **{f"start {d:g} away": quadratic(1, 4, 100, d) for d in (0, 1e-15, 1e-12, 1e-8, 1e-4)},
    **{f"start {d:g} away, valley": valley(x0=(1 + d, 1 - d)) for d in (0, 2e-16, 1e-13, 1e-7)},
    **{
        f"start {d:g} from zero": power(2, [0, 0], [d, -2 * d], 1e-7)
        for d in (0, 1e-300, 1e-17, 1e-9)
    },
    **{f"cancellation from {d:g}": cancelling([d, -2 * d]) for d in (1, 1e-5, 1e-9, 1e-13, 1e-20)},
    "cancellation, turned": turned(cancelling([1, 2])._replace(answer=[0, 0])),
    "cancellation, large": valley()._replace(
        fun=lambda x: (1e8 + ROSENBROCK.fun(x)) - 1e8, rough=1e-3
    ),
    "cancellation, n = 30": quadratic(2, 30, 1e3, 1),
    "single precision": single_precision(valley()),
    "single precision, log": single_precision(barrier(3, [1, 2])),
    "singular: quartic": power(4, [0, 1], [1, 3], 1e-2),
    "singular: mixed": power([2, 4], [0.1, 1], [1, 3], 1e-2),
    "singular: mixed, turned": turned(power([2, 4], [0.1, 1], [1, 3], 1e-2)),
    "singular: tenth power": power([2, 10], [0.1, 5], [1, 3], 0.2),
    "a maximum at the origin": separable(lambda x: x**4 / 4 - x**2 / 2, lambda x: x**3 - x, [2], 1),
    "an unused variable": Case(
        lambda x: (x[0] - 3) ** 2 + 1, lambda x: [2 * (x[0] - 3), 0], [0, 7], [3, 7]
    ),
    "a constant": Case(lambda x: 5.0, lambda x: 0 * x, [1, 2], [1, 2]),
}


def slope(c):
    return Case(lambda x: x[0] ** 2 - c * x[1], lambda x: np.array([2 * x[0], -c]), [1, 1])


UNBOUNDED = {
    "trough": slope(3),
    "trough, turned": turned(slope(3)),
    "gentle trough, turned": turned(slope(1e-3)),
    "plane": separable(lambda x: x, np.ones_like, [0, 0]),
    "saddle": Case(lambda x: x[0] ** 2 - x[1] ** 2, lambda x: x * [2, -2], [1, 0.1]),
    "cubic": separable(lambda x: x**3, lambda x: 3 * x**2, [-1, -2]),
    "exponential": separable(lambda x: -np.exp(x), lambda x: -np.exp(x), [0, 1]),
    "logarithm": separable(lambda x: -np.log(x), lambda x: -1 / x, [1]),
    "root": separable(lambda x: -np.sqrt(x), lambda x: -0.5 / np.sqrt(x), [1, 5]),
    "maximizing by mistake": valley(-1),
}


def separated(seed):
    X = np.random.default_rng(seed).standard_normal((20, 3))
    X *= np.sign(X @ [1, 2, -1])[:, None]
    return Case(
        lambda w: np.logaddexp(0, -X @ w).sum(),
        lambda w: -X.T @ (1 / (1 + np.exp(X @ w))),
        [0, 0, 0],
    )


NO_MINIMIZER = {
    "softplus": separable(lambda x: np.log1p(np.exp(-x)), lambda x: -1 / (1 + np.exp(x)), [0]),
    "reciprocal": separable(lambda x: 1 / x, lambda x: -1 / x**2, [1])._replace(
        fun=lambda x: 1 / x[0] if x[0] > 0 else np.inf
    ),
    "one variable of two": Case(
        lambda x: (x[0] - 0.1) ** 2 + np.exp(-x[1]),
        lambda x: [2 * (x[0] - 0.1), -np.exp(-x[1])],
        [1, 0],
    ),
    "separated classes": separated(0),
}

KINKS = {
    "ridge": Case(
        lambda x: 10 * abs(x[0] - x[1]) + (x.sum() - 2) ** 2,
        lambda x: 10 * np.copysign(1, x[0] - x[1]) * np.array([1, -1]) + 2 * (x.sum() - 2),
        [3, -2.5],
        [1, 1],
    ),
    "absolute values": separable(
        lambda x: abs(x - [1, 2]), lambda x: np.sign(x - [1, 2]), [0.3, 7], [1, 2]
    ),
    "curved ridge": Case(
        lambda x: 8 * abs(x[0] ** 2 - x[1]) + (1 - x[0]) ** 2,
        lambda x: (
            8 * np.copysign(1, x[0] ** 2 - x[1]) * np.array([2 * x[0], -1]) - [2 - 2 * x[0], 0]
        ),
        [-1.2, 1],
        [1, 1],
    ),
    "edge of the domain": walled(power(2, [-1, 2], [3, 3], 0), lambda x: x[0] >= 0)._replace(
        answer=[0, 2]
    ),
}

BOWL = random_quadratic(np.random.default_rng(3), 3)
MISTAKES = {
    "one sign": lambda g, x: g * np.where(np.arange(len(g)) == 1, -1, 1),
    "all signs": lambda g, x: -g,
    "a missing term": lambda g, x: g - x,
    "a constant too many": lambda g, x: g + 0.5,
    "one entry left at zero": lambda g, x: g * (np.arange(len(g)) > 0),
    "all entries left at zero": lambda g, x: 0 * g,
    "reversed order": lambda g, x: g[::-1],
}

methods = pytest.mark.parametrize("method", ["bfgs", "l-bfgs", "cg"])
gradients = pytest.mark.parametrize("gradient", ["given", "differences"])
processors = pytest.mark.parametrize("processor", ["this", 1])


def is_right(result, case, gradient):
    atol = max(case.atol, case.rough if gradient == "differences" else 0)
    return np.allclose(result.x, case.answer, rtol=1e-5, atol=atol)


@processors
@methods
@gradients
@pytest.mark.parametrize("name", SOLVABLE)
def test_finds_the_answer_and_says_so(name, gradient, method, processor):
    result = solve(on(processor, SOLVABLE[name]), method, gradient)
    assert result.success and is_right(result, SOLVABLE[name], gradient), result


@methods
def test_differences_do_not_wander_in_the_noise_of_cancellation(method):
    """One difference step that noise has cut short would spoil every later gradient."""
    steps = np.zeros(2)
    for seed in range(4):
        case = on(seed, quadratic(seed, 20, 100, 1))
        steps += [solve(case, method, gradient).nit for gradient in ("given", "differences")]
    assert steps[1] <= 2 * steps[0]


@methods
@pytest.mark.parametrize("name", list(SOLVABLE)[::4])
def test_a_pair_gives_the_same_run_as_two_functions(name, method):
    pair, given = (solve(SOLVABLE[name], method, gradient) for gradient in ("pair", "given"))
    assert (pair.status, pair.nit, list(pair.x)) == (given.status, given.nit, list(given.x))


@pytest.mark.parametrize(
    "method", ["steepest-descent", "coordinate-descent", "newton-cg", "dfp", "sr1"]
)
@pytest.mark.parametrize("name", SOLVABLE)
def test_other_methods_may_fail_but_do_not_mislead(name, method):
    result = solve(SOLVABLE[name], method, "given", maxiter=100)
    assert is_right(result, SOLVABLE[name], "given") or not result.success, result
    assert result.status not in (Status.UNBOUNDED, Status.WRONG_GRADIENT), result


@processors
@methods
@gradients
@pytest.mark.parametrize("name", UNBOUNDED)
def test_no_lower_bound(name, gradient, method, processor):
    result = solve(on(processor, UNBOUNDED[name]), method, gradient, maxiter=1000)
    assert not result.success and "unbounded" in result.message, result
    assert np.isfinite(result.fun) and result.fun == on(processor, UNBOUNDED[name]).fun(result.x)


@methods
def test_a_trough_is_followed_from_its_floor_whatever_the_rounding(method):
    for processor in range(2, 18):
        result = solve(on(processor, UNBOUNDED["gentle trough, turned"]), method, "differences")
        assert not result.success and "unbounded" in result.message, (processor, result)


@processors
@methods
@gradients
@pytest.mark.parametrize("name", NO_MINIMIZER)
def test_a_lower_bound_that_is_never_reached(name, gradient, method, processor):
    result = solve(on(processor, NO_MINIMIZER[name]), method, gradient)
    if gradient == "given":  # differences cannot see so small a slope for sure
        assert result.status is Status.PLATEAU or "flat" in result.message, result
    assert result.fun < 1e-12


@processors
@methods
@gradients
@pytest.mark.parametrize("name", KINKS)
def test_a_kink_is_no_success_and_no_fault_of_the_gradient(name, gradient, method, processor):
    result = solve(on(processor, KINKS[name]), method, gradient, maxiter=300)
    assert np.allclose(result.x, KINKS[name].answer, atol=1e-4) or not result.success, result
    assert result.status not in (Status.UNBOUNDED, Status.WRONG_GRADIENT), result


@methods
@gradients
@pytest.mark.parametrize("rate", [1, 3, 5, 10])
def test_an_amplitude_that_becomes_tiny_is_not_taken_for_zero(rate, gradient, method):
    t = np.arange(11)

    def residuals(v):
        return v[0] * np.exp(v[1] * t) - 2 * np.exp(0.3 * t)

    def jac(v):
        return 2 * np.array([np.exp(v[1] * t), v[0] * t * np.exp(v[1] * t)]) @ residuals(v)

    case = Case(lambda v: np.sum(residuals(v) ** 2), jac, [1, rate], [2, 0.3])
    result = solve(case, method, gradient, maxiter=200)
    assert is_right(result, case, gradient) or not result.success, result


@methods
@pytest.mark.parametrize(
    "search", ["armijo", "goldstein", "wolfe", "strong-wolfe", "approximate-wolfe", "exact"]
)
@pytest.mark.parametrize("problem", [BOWL, ROSENBROCK], ids=["quadratic", "Rosenbrock"])
@pytest.mark.parametrize("mistake", MISTAKES)
def test_a_wrong_gradient_is_named(mistake, problem, search, method):
    def jac(x):
        return MISTAKES[mistake](problem.jac(x), x)

    result = problem.solve(jac=jac, method=method, line_search=search)
    assert not result.success and result.status is Status.WRONG_GRADIENT, result
    assert "gradient" in result.message and result.fun <= problem.fun(problem.x0)
