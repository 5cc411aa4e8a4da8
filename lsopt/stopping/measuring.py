"""Measuring: how f bends in each variable near x, and the noise in f and g. It changes nothing."""

from collections.abc import Callable
from functools import cached_property, reduce
from itertools import pairwise
from typing import Any

import numpy as np

from lsopt.arithmetic import Scalar, Vector, is_finite
from lsopt.differences import RATIO
from lsopt.objective import Objective
from lsopt.stopping.ladder import Rung, climb, ladder, slope_of

#: The bend to aim for, in noise units: with a gradient, and where slopes must come from values.
ENOUGH, ENOUGH_FOR_SLOPES = 10**3, 10**10
#: So many variables are always measured one by one, and one more for each few calls made so far.
SINGLY, CALLS_EACH = 16, 4
#: Noise is never taken to be more than this share of the bend, so a kink cannot pass for it.
CONTRAST = 100


class Survey:
    """What moving each variable shows. Every array has an entry for each variable.

    f bends by `bend` over the move `h`, so H_ii is about bend / h²; where no bend is clear, it is
    only the rounding. `g` is the user's gradient, if any, and `miss` is its evident error.
    """

    def __init__(
        self, objective: Objective, x: Vector, f: Scalar, g: Any = None, g0: Any = None
    ) -> None:
        self.objective, self.x, self.f, self.g = objective, x, f, g
        stored = 0 if g is None else np.abs(g) @ np.abs(x)
        self.rounding = objective.number.eps_power(1) * (abs(f) + stored)
        self.signs = np.random.default_rng(0).choice([-1, 1], len(x))
        self.h, self.bend, self.steps, self.slopes, self.bias, self.miss = np.outer([0] * 6, x)
        #: Whether f is shaped like a bowl, has a kink, or keeps its value on one side.
        self.bowl, self.kink, self.level = np.zeros((3, len(x)), bool)
        groups = np.arange(len(x))
        if g is not None and len(x) > SINGLY + (objective.nfev + objective.njev) // CALLS_EACH:
            exponents = np.frexp(g0.astype(float))[1]  # like first slopes suggest like units
            groups = exponents // max(4, np.ptp(exponents) // SINGLY + 1)
        for group in np.unique(groups):
            self._measure(np.flatnonzero(groups == group))

    def _measure(self, members: Any) -> None:
        number, size, d = self.objective.number, np.abs(self.x[members]).max(), self.x * 0
        d[members] += self.signs[members] if len(members) > 1 else 1

        def probe(h: Scalar) -> Rung:
            h = number.simplify((size + h) - size)  # the move as it will be rounded
            return Rung(h, *(self.objective.probe(self.x + d * t) - self.f for t in (h, -h)))

        noise, enough = self.rounding, ENOUGH_FOR_SLOPES if self.g is None else ENOUGH
        shape, rungs = climb(ladder(probe, size, noise, number), size, noise, enough, number)
        top, clear = rungs[-1], shape != "unclear" and is_finite(rungs[-1].change)
        bend = max(abs(top.bend) if clear else 0, noise) or number.eps_power(18)
        self.h[members], self.steps[members] = top.h, rungs[0].h
        self.bend[members] = bend / len(members)
        self.bowl[members], self.kink[members] = shape == "bowl", shape == "kink"
        self.level[members] = (
            min(abs(top.up), abs(top.down)) <= 4 * noise + top.change / CONTRAST**2
        )
        if top.change <= 8 * noise:  # f ignores the variable here, but may not do so for long
            self.steps[members] = min(top.h, number.eps_power(1 / 3) * (size or 1))
        elif self.g is None:
            self.slopes[members], self.bias[members] = slope_of(rungs)
        if self.g is not None and clear:  # even at a kink, a right gradient is within the bend
            miss = abs(top.slope - self.g @ d) - (2 * bend + top.change / CONTRAST) / top.h
            self.miss[members] = max(miss, 0) / len(members)

    def over_curvature(self, g: Vector) -> Vector:
        """g_i / H_ii: how far each variable is from the zero of its slope."""
        return g * self.h / self.bend * self.h

    def bend_over(self, d: Vector) -> Scalar:
        """Σ H_ii d_i², over the variables in which f is shaped like a bowl."""
        return self.bend * self.bowl @ np.where(self.bowl, d / self.h, 0) ** 2

    @cached_property
    def noise(self) -> Scalar:
        """The error in a value of f."""
        if self.objective.number.exact:
            return 0
        seen = self._roughness(self.objective.probe, CONTRAST * self.rounding)
        return max(min(seen, self.bend.max() / CONTRAST), self.rounding)

    @property
    def difference_error(self) -> Scalar:
        """The error in each entry of a gradient from differences, or 0 for the user's."""
        return self.noise / self.steps + self.bias / RATIO**2 if self.g is None else 0

    @cached_property
    def gradient_noise(self) -> Vector:
        """The error in each entry of g, as far as it is small beside the change over h."""
        if self.g is None:
            return np.minimum(self.difference_error, self.bend / self.h)
        return np.minimum(self._roughness(self.objective.gradient), self.bend / self.h / CONTRAST)

    def _roughness(self, function: Callable[[Vector], Any], least: Scalar = 0) -> Any:
        """The size of fourth differences close to x. For a smooth function they vanish."""
        for share in 8, 3:  # coarse rounding can keep step with one spacing, and so hide
            move = np.maximum(self.steps / share, 4 * self.objective.number.eps * np.abs(self.x))
            values = (function(self.x + move * self.bowl * self.signs * j) for j in range(1, 9))
            for _ in range(4):  # one at a time, since each may be a long vector
                values = (b - a for a, b in pairwise(values))
            if np.any((rough := reduce(np.maximum, map(np.abs, values)) / 8) > least):
                break
        return rough if is_finite(rough) else 0
