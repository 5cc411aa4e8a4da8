"""All that a line search sees: φ(α) = f(x + αp) and its slope."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from lsopt.arithmetic import Scalar, Vector, arithmetic_of, is_finite
from lsopt.inputs import require_between
from lsopt.objective import Objective

#: Two values of f that differ by fewer rounding units than this may be in either order.
NOISE_UNITS = 100


@dataclass
class Trial:
    """One step length that a search tried; `slope` is None if the search did not need it."""

    alpha: Scalar
    value: Scalar
    slope: Scalar = None


class Line:
    """A function φ of the step length, for a search to work on.

    Parameters
    ----------
    phi, dphi : callable
        φ(α) and φ′(α).
    guess : number
        The first trial of a search that has no `alpha_init`. Its type (float, `Fraction` or
        `mpf`) is the type that the search computes in.

    Examples
    --------
    >>> line = Line(lambda a: (a - 3) ** 2, lambda a: 2 * (a - 3))
    >>> line.value0, line.slope0, line.change(1.0)
    (9.0, -6.0, -5.0)
    """

    k = 0  # which iteration of a run this line belongs to
    resolution: Scalar = 0  # step lengths closer than this give the same point
    fineness: Scalar = 0  # a search gives up on a bracket narrower than this share of α
    clearance: Scalar = 0  # a search gives up within this share of the way to the domain's edge

    def __init__(
        self, phi: Callable[[Scalar], Scalar], dphi: Callable[[Scalar], Scalar], guess: Scalar = 1
    ) -> None:
        require_between("guess", guess, 0, math.inf)
        self.number = arithmetic_of(guess)
        self._phi, self._dphi = phi, dphi
        self._start(self.phi(self.number(0)), self.dphi(self.number(0)), self.number(guess))
        if not (is_finite(self.value0) and is_finite(self.slope0)):
            raise ValueError("φ(0) and φ′(0) must be finite. Start inside the domain of f.")

    def _start(self, value0: Scalar, slope0: Scalar, guess: Scalar) -> None:
        self.value0, self.slope0, self.guess = value0, slope0, guess
        self.noise = NOISE_UNITS * self.number.eps * abs(value0)
        self.earlier: Sequence[Scalar] = (value0,)  # in a run: f_0, …, f_k
        self.trials: dict[Scalar, Trial] = {}
        self.rounding_aware = False

    def phi(self, alpha: Scalar) -> Scalar:
        """φ(α), without recording a trial."""
        return self.number(self._phi(alpha))

    def dphi(self, alpha: Scalar) -> Scalar:
        """φ′(α), without recording a trial."""
        return self.number(self._dphi(alpha))

    def value(self, alpha: Scalar) -> Scalar:
        """φ(α), computed once. Anything not finite reads as +∞: that step was too long."""
        if alpha == 0:
            return self.value0
        if (trial := self.trials.get(alpha)) is None:
            trial = self.trials[alpha] = Trial(alpha, self.phi(alpha))
        return trial.value if abs(trial.value) < math.inf else math.inf

    def slope(self, alpha: Scalar) -> Scalar:
        """φ′(α), computed once. It reads as +∞ where it or φ(α) is not finite."""
        if alpha == 0:
            return self.slope0
        if alpha not in self.trials:
            self.value(alpha)
        if not abs((trial := self.trials[alpha]).value) < math.inf:
            return math.inf
        if trial.slope is None:
            trial.slope = self.dphi(alpha)
        return trial.slope if abs(trial.slope) < math.inf else math.inf

    def trapezoid(self, alpha: Scalar) -> Scalar:
        """φ(α) − φ(0) estimated from the two slopes, which is exact for a quadratic."""
        return alpha * (self.slope0 + self.slope(alpha)) / 2

    def drowned(self, alpha: Scalar) -> bool:
        """Whether values and slopes agree that φ(α) − φ(0) is lost in rounding."""
        return bool(
            abs(self.value(alpha) - self.value0) < self.noise
            and abs(self.trapezoid(alpha)) < self.noise
        )

    def change(self, alpha: Scalar) -> Scalar:
        """φ(α) − φ(0). A rounding-aware search gets it from slopes where values have drowned."""
        value = self.value(alpha)
        change = value if value == math.inf else value - self.value0
        if self.rounding_aware and abs(change) < self.noise and self.drowned(alpha):
            return self.trapezoid(alpha)
        return change


class Ray(Line):
    """The line through x along p. It keeps the last point tried, so the loop gets it for free."""

    def __init__(
        self, objective: Objective, x: Vector, f: Scalar, g: Vector, p: Vector, guess: Scalar
    ) -> None:
        self.objective, self.number, self.x = objective, objective.number, x
        self.given, self.p = p, np.asarray(p)  # a rule may mark its direction by a subclass
        self._alpha: Scalar = 0
        self._point = x
        self._gradient: Vector | None = g
        self._start(f, g @ self.p, guess)

    def point(self, alpha: Scalar) -> Vector:
        """x + αp."""
        if alpha != self._alpha:
            self._alpha, self._point, self._gradient = alpha, self.x + self.p * alpha, None
        return self._point

    def gradient(self, alpha: Scalar) -> Vector:
        """g(x + αp)."""
        point = self.point(alpha)
        if self._gradient is None:
            self._gradient = self.objective.gradient(point)
        return self._gradient

    def at(self, alpha: Scalar) -> tuple[Vector, Scalar, Vector]:
        """x + αp, with f and g there."""
        return self.point(alpha), self.value(alpha), self.gradient(alpha)

    def phi(self, alpha: Scalar) -> Scalar:
        return self.objective.value(self.point(alpha))

    def dphi(self, alpha: Scalar) -> Scalar:
        if self.objective.uses_differences and len(self.p) > np.count_nonzero(self.p) == 1:
            i = int(np.flatnonzero(self.p)[0])  # along an axis, one entry of g is enough
            return self.objective.partial(self.point(alpha), i) * self.p[i]
        return self.gradient(alpha) @ self.p

    @cached_property
    def resolution(self) -> Scalar:
        moving = self.p != 0
        if self.number.exact or not moving.any():
            return 0
        return self.number.eps * np.abs(self.x[moving] / self.p[moving]).min()
