"""The user's residuals as an objective: f = ½‖r‖² and g = Jᵀr."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from lsopt.arithmetic import FLOATS, Matrix, Scalar, Vector, is_finite
from lsopt.fitting.differences import ROUGH, Differences
from lsopt.inputs import returned
from lsopt.linalg.least_squares import column_norms, compressed, damped_step
from lsopt.objective import Function, Objective
from lsopt.state import BadStart, State


@dataclass(frozen=True, eq=False)
class Model:
    """The linear model r + Jp of the residuals at x."""

    x: Vector
    r: Vector
    J: Matrix
    refined: bool  # whether J is as good as it can be made
    errors: Vector  # of each column, as a share of its length

    @cached_property
    def small(self) -> tuple[Vector, Matrix]:
        """r and J in few rows."""
        return compressed(self.r, self.J)

    @cached_property
    def D(self) -> Vector:
        """The lengths of the columns: the square roots of the model's curvatures."""
        return column_norms(self.small[1])

    @property
    def idle(self) -> Vector:
        """Whether each variable has no effect of first order, or none that differences show."""
        return np.asarray(~self.small[1].any(axis=0) | (self.errors >= ROUGH))

    @cached_property
    def step(self) -> Vector:
        """The move to the model's minimizer."""
        return damped_step(self.small[1] / self.D, self.small[0], 0) / self.D

    @cached_property
    def gain(self) -> float:
        """The decrease in f that this move promises."""
        return float(np.sum((self.small[1] @ self.step) ** 2) / 2)


class Residuals(Objective):
    """Keeps the latest residuals and the latest two models, so that none is computed twice."""

    def __init__(self, fun: Function, x0: Vector, jac: Function | None, args: Any) -> None:
        super().__init__(fun, FLOATS, jac, args=args)
        self.differences = Differences(self.residuals, x0)
        self._models: list[Model] = []
        self._x, self._r = x0, self._first(x0)

    def _first(self, x0: Vector) -> Vector:
        self.count_call()
        given = self._call("fun", self.fun, x0)
        try:
            array = np.asarray(given)
        except ValueError:
            array = np.asarray(None)
        if array.dtype.kind not in "biufc" or array.size == 0 or array.squeeze().ndim > 1:
            raise ValueError(
                f"fun must return a vector of residuals, but returned a {type(given).__name__} "
                f"of shape {array.shape}. A row minus a column makes a matrix by broadcasting; "
                "if you mean a matrix, flatten it with ravel()."
            )
        if array.dtype.kind == "c":
            raise ValueError(
                "fun returned complex residuals at the start. Start inside its domain, or return "
                "their real and imaginary parts as separate residuals."
            )
        if not is_finite(r := array.astype(float).ravel()):
            bad = np.flatnonzero(~np.isfinite(r))
            raise BadStart(
                f"{len(bad)} of the {len(r)} residuals are not finite at the start, the first at "
                f"index {bad[0]}. Check the data for NaN, and start inside the model's domain."
            )
        if r.any() and not 1e-140 < np.abs(r).max() < 1e140:
            raise BadStart(
                "The squares of the residuals at the start are out of range. Scale them."
            )
        return r

    def residuals(self, x: Vector) -> Vector:
        """r(x), from a new call."""
        self.count_call()
        given = self._call("fun", self.fun, x)
        if np.size(given) == 1 < len(self._r) and not is_finite(np.asarray(given, complex)):
            return self._r * np.nan  # one inf or NaN marks the point as outside the domain
        if np.size(given) != len(self._r):
            raise ValueError(
                f"fun returned {len(self._r)} residuals at the start, and now {np.size(given)}. "
                "Their number must not depend on x."
            )
        return returned(given, self._r.shape, FLOATS, "fun")

    def trial(self, x: Vector) -> Vector:
        """r(x), which is free if x was also the last trial."""
        if not np.array_equal(x, self._x):
            self._r, self._x = self.residuals(x), x
        return self._r

    def value(self, x: Vector) -> Scalar:
        return float((r := self.trial(x)) @ r / 2)

    def gradient(self, x: Vector) -> Vector:
        model = self.model(x)
        return np.asarray(model.r @ model.J)

    def partial(self, x: Vector, i: int) -> Scalar:
        return self.gradient(x)[i]  # J comes whole

    def known(self, x: Vector) -> Model | None:
        """The model at x, if it is still at hand."""
        return next((model for model in self._models if model.x is x), None)

    def model(self, x: Vector) -> Model:
        """r and J at x."""
        old = self.known(x)
        if old and (old.refined or not self.refined):
            return old
        r = old.r if old else self.trial(x)
        self._models = [model for model in self._models if model is not old][-1:]
        self.njev += 1
        if self.uses_differences:
            J = self.differences.jacobian(x, r, self.refined)
            model = Model(x, r, J, self.refined, self.differences.errors.copy())
        else:
            model = Model(x, r, self._jacobian(x), True, 0 * x)
        self._models.append(model)
        return model

    def _jacobian(self, x: Vector) -> Matrix:
        assert callable(self.jac)
        J, shape = self._call("jac", self.jac, x), (len(self._r), len(x))
        J = J.toarray() if hasattr(J, "toarray") else J
        try:
            return returned(J, shape, FLOATS, "jac")
        except ValueError:
            raise ValueError(
                f"jac must return a matrix of shape {shape}, with a row for each residual and a "
                f"column for each unknown, but returned a {type(J).__name__} of shape "
                f"{getattr(J, 'shape', None) or np.array(J, object).shape}."
            ) from None


def residuals_of(state: State) -> Residuals:
    """The run's objective, which must come from `least_squares`."""
    if not isinstance(state.objective, Residuals):
        raise ValueError("This method needs the residuals: call lsopt.least_squares.")
    return state.objective
