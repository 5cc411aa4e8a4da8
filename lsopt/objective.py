"""The user's functions, checked, counted and shielded from shared memory."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from lsopt.arithmetic import FLOATS, Arithmetic, Matrix, Scalar, Vector
from lsopt.differences import RATIO, difference_gradient
from lsopt.display import text
from lsopt.inputs import returned
from lsopt.linalg.products import Product, as_product, is_sparse
from lsopt.status import Status, Stop

Function = Callable[..., Any]


class Carried(Exception):
    """Carries a user's `StopIteration` out through the generators, which would swallow it."""


@dataclass
class Objective:
    """f and its derivatives. Each call gets a copy of x, and what it returns is copied too."""

    fun: Function
    number: Arithmetic
    jac: Function | bool | None = None
    hess: Function | None = None
    hessp: Function | None = None
    args: tuple[Any, ...] = ()
    nfev: int = 0
    njev: int = 0
    nhev: int = 0
    maxfev: Scalar = None
    steps: Vector | None = None  # for differences, once the run has measured them
    refined: bool = False  # whether differences are of fourth order
    _last_gradient: tuple[Vector, Vector] | None = field(default=None, repr=False)

    def __post_init__(self) -> None:
        if not callable(self.fun):
            raise TypeError("fun must be a function of x: pass f, not f(x0).")
        if not (callable(self.jac) or self.jac is None or isinstance(self.jac, bool)):
            raise TypeError(
                "jac must be a function of x, True (fun returns f and the gradient) "
                f"or None (use differences), not a {type(self.jac).__name__}."
            )
        for name, function in [("hess", self.hess), ("hessp", self.hessp)]:
            if not (function is None or callable(function)):
                raise TypeError(f"{name} must be a function or None. Wrap a constant in a lambda.")
        if not isinstance(self.args, tuple):
            self.args = (self.args,)

    @property
    def uses_differences(self) -> bool:
        """Whether the gradient is estimated from values of f."""
        return self.jac is None or self.jac is False

    def count_call(self) -> None:
        """Count a call of `fun` that is about to be made, unless `maxfev` forbids it."""
        if self.maxfev is not None and self.nfev >= self.maxfev:
            raise Stop(Status.MAX_EVALUATIONS, f"Stopped after maxfev = {self.maxfev} values of f.")
        self.nfev += 1

    def value(self, x: Vector) -> Scalar:
        """f(x)."""
        self.count_call()
        f = self._call("fun", self.fun, x)
        if self.jac is True:
            if not isinstance(f, tuple | list) or len(f) != 2:
                raise ValueError("With jac=True, fun must return the pair (f, gradient).")
            self.njev += 1
            f, g = f
            self._last_gradient = x, returned(g, x.shape, self.number, "fun's gradient")
        if self.number is FLOATS and isinstance(f, float):
            return f
        return returned(f, (), self.number, "fun")[()]

    def probe(self, x: Vector) -> Scalar:
        """f at a point that only a measurement asks for, or NaN if f objects to that point."""
        try:
            return self.value(x)
        except (ArithmeticError, ValueError):
            return math.nan

    def gradient(self, x: Vector) -> Vector:
        """g(x). With `jac=True` it is free for the array that `value` saw last."""
        if self.jac is True:
            if self._last_gradient is None or self._last_gradient[0] is not x:
                self.value(x)
            assert self._last_gradient is not None
            return self._last_gradient[1]
        self.njev += 1
        if callable(self.jac):
            return returned(self._call("jac", self.jac, x), x.shape, self.number, "jac")
        return difference_gradient(self.value, x, self.steps, self.refined)

    def partial(self, x: Vector, i: int) -> Scalar:
        """g_i(x) from differences, at the cost of that one entry."""
        steps = None if self.steps is None else self.steps[[i]]

        def f(entry: Vector) -> Scalar:
            return self.value(np.concatenate([x[:i], entry, x[i + 1 :]]))

        return difference_gradient(f, x[[i]], steps, self.refined)[0]

    def hessian(self, x: Vector) -> Matrix:
        """H(x) as a dense array, from `hess`."""
        if self.hess is None:
            raise ValueError("This method needs the Hessian: pass hess=.")
        self.nhev += 1
        H = self._call("hess", self.hess, x)
        H = H.toarray() if hasattr(H, "toarray") else H
        return returned(H, (len(x), len(x)), self.number, "hess")

    def hessian_product(self, x: Vector) -> Product:
        """v ↦ H(x)v, from `hess`, which may be sparse or an operator, or else from `hessp`."""
        if self.hess is not None:
            self.nhev += 1
            H = self._call("hess", self.hess, x)
            if not (callable(H) or is_sparse(H)):
                H = returned(H, (len(x), len(x)), self.number, "hess")
            return as_product(H, len(x), self.number, "The matrix from hess")

        def multiply(v: Vector) -> Vector:
            assert self.hessp is not None
            self.nhev += 1
            Hv = self._call("hessp", self.hessp, x, v.copy())
            return returned(Hv, x.shape, self.number, "hessp")

        return multiply

    def hessian_steps(self, x: Vector) -> Vector | None:
        """Steps for differences of the gradient, once the run has measured them."""
        if self.steps is None:
            return None
        return np.maximum(self.steps * RATIO, np.abs(x) * self.number.eps_power(3 / 4))

    def _call(self, name: str, function: Function, x: Vector, *more: Vector) -> Any:
        try:
            return function(x.copy(), *more, *self.args)
        except Exception as error:
            if self.nfev > 1:
                error.add_note(
                    f"{name} raised this at the trial point x = {text(x)}. Trials may lie far "
                    "from the start. Where f is undefined, fun may return inf instead."
                )
            if isinstance(error, StopIteration):
                raise Carried(error) from None
            raise
