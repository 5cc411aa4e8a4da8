"""Judging: whether the run is over, and why. It changes nothing. docs/stopping.md explains it."""

from dataclasses import dataclass
from functools import cached_property
from itertools import chain, pairwise

import numpy as np

from lsopt.arithmetic import Scalar, Vector, max_norm
from lsopt.display import text
from lsopt.searches import Step
from lsopt.state import State
from lsopt.status import Status, Stop
from lsopt.stopping.measuring import Survey

#: The default test asks for ε to this power in the decrease that is left: two thirds of x's digits.
TOLERANCE = 4 / 3
#: A quantity within this many times its measured error cannot be told from zero.
MARGIN = 4
#: A share that is negligible: of g_0 for an error in g, and of f's fall for a further fall.
SLIGHT = 1e-3
#: A run whose x or −f has grown by this factor has too few digits left to see its start.
OUT_OF_SIGHT = 10**12

WRONG = """The gradient does not match the values of f. Check jac for a wrong sign or term, \
unless f is very noisy; jac=None uses differences instead."""
INEXACT = """f and its gradient disagree slightly, which hides any further progress. Either f is \
noisy, as from an ODE solver with a loose tolerance, or jac is inexact."""
LEVELS_OFF = """f levels off with no minimizer near. It may approach its lower bound only at \
infinity. If not, start elsewhere."""
STALLED = "The steps have ceased to lower f."
KINK = "f may have a kink, a jump or the edge of its domain here."


def height(state: State) -> Scalar:
    """The unit of f: how far it has fallen, or |f| if that is less, as after a far start."""
    return min(abs(state.f0 - state.f), abs(state.f))


@dataclass(frozen=True)
class Judge:
    """The verdicts that a survey supports."""

    state: State
    survey: Survey
    gtol: Scalar

    def verdict(self) -> Stop | None:
        """The end of a run that has arrived, or that it is useless to go on with."""
        state, survey, gtol = self.state, self.survey, self.gtol
        miss, first = self.gain(survey.miss), self.gain(state.g0)
        if miss > SLIGHT**2 * first:
            return Stop(Status.WRONG_GRADIENT, WRONG if miss > SLIGHT / 10 * first else INEXACT)
        smooth = not (survey.kink if survey.g is None else survey.kink & (state.g != 0)).any()
        if gtol is None and smooth and self.is_small():
            return self.arrived(Status.CONVERGED)
        if gtol is not None and max_norm(np.abs(state.g) + survey.difference_error) <= gtol:
            return self.arrived(Status.CONVERGED)
        if self.is_noise():
            return self.arrived(Status.ROUNDING_FLOOR)
        faded = abs(state.f) < state.number.eps_power(4) * abs(state.f0) or not state.g.any()
        if gtol is None and faded and self.levels_off():
            return Stop(Status.PLATEAU, LEVELS_OFF)
        return None if state.g.any() else self.final()

    def final(self, failed: Step | None = None) -> Stop:
        """The best account of a run that no remedy moves, given its last search if that failed."""
        state, survey = self.state, self.survey
        if survey.miss.any():
            return Stop(Status.ROUNDING_FLOOR, INEXACT)
        vanished = state.f == 0 < state.f0  # differences may reach across a flat bottom
        if not survey.kink.any() and (vanished or self.gain(state.g) <= MARGIN**2 * survey.noise):
            return self.arrived(Status.ROUNDING_FLOOR)
        if failed and failed.status is not Status.SEARCH_FAILED:
            return Stop(failed.status, failed.message)
        noisy = survey.noise > survey.rounding / SLIGHT**2 and not self.kinked
        cause = f"f is noisy, by about {text(survey.noise)}." if noisy else KINK
        return Stop(Status.SEARCH_FAILED, f"{failed.message if failed else STALLED} {cause}")

    def arrived(self, status: Status) -> Stop:
        """The end of a run at a stationary point, unless that is only a plateau."""
        if self.gtol is None and self.levels_off():
            return Stop(Status.PLATEAU, LEVELS_OFF)
        how = "" if status is Status.CONVERGED else " as nearly as rounding or noise in f allows"
        message = f"Reached a stationary point{how}: max|g| = {text(max_norm(self.state.g))}."
        if how and self.gtol is not None:
            return Stop(status, f"{message} That does not confirm gtol = {text(self.gtol)}.")
        flat = " f is flat around it." if self.survey.level.all() else ""
        return Stop(status, message + flat, success=True)

    def gain(self, g: Vector) -> Scalar:
        """Σ g_i² / H_ii: twice the decrease that moving each variable alone would bring."""
        return g @ self.survey.over_curvature(g)

    def is_small(self) -> bool:
        """The default test: Σ g_i² / H_ii ≤ ε^(4/3) min(|f_0 − f|, |f| + Σ H_ii d_i²)."""
        state, g, eps = self.state, self.state.g, self.state.number.eps_power(1)
        d = np.minimum(np.abs(state.x), np.abs(state.x - state.x0))
        if abs(state.f) <= eps * abs(state.f0):  # at x = 0 and f = 0 no unit is left
            reach = np.abs(state.x) + np.abs(self.survey.over_curvature(g))
            g = np.where(reach <= eps * state.extent, 0, g)
        unit = min(abs(state.f0 - state.f), abs(state.f) + self.survey.bend_over(d))
        return bool(self.gain(g) <= state.number.eps_power(TOLERANCE) * unit)

    def is_noise(self) -> bool:
        """Whether g is no larger than its own noise, and the change that rounding x makes."""
        state, survey = self.state, self.survey
        if state.number.exact or survey.kink.any() or self.gain(state.g) > survey.bend.sum():
            return False
        excess = np.maximum(np.abs(state.g) - MARGIN * survey.gradient_noise, 0)
        return bool(self.gain(excess) <= survey.bend_over(MARGIN * state.number.eps * state.x))

    @cached_property
    def kinked(self) -> bool:
        """Whether f has a kink at x, or g has jumped in the last step as no curvature explains."""
        s, survey = self.state.s, self.survey
        explained = len(s) * survey.bend @ (s / survey.h) ** 2 / SLIGHT + survey.rounding
        return bool(survey.kink.any() or s @ self.state.y > explained)

    def levels_off(self) -> bool:
        """Whether some variables have no zero of g near, and f never rises as they go on."""
        state, survey, number = self.state, self.survey, self.state.number
        travel = state.x - state.x0
        travel = np.where(np.abs(travel) < survey.h, -np.sign(state.g) * survey.h, travel)
        far = np.abs(survey.over_curvature(state.g)) > number.eps_power(1 / 3) * np.abs(travel)
        f0, eps = abs(state.f0), number.eps_power(1)
        landed = abs(state.f) <= eps * f0 and abs(state.f_old) >= eps**4 * f0  # on a flat bottom
        moving = (far & (state.f != 0)) | (survey.level & (not landed))
        if not (onwards := np.where(moving, travel, 0)).any():
            return False
        values = (state.objective.probe(state.x + onwards * number(4**j) / 64) for j in range(9))
        return all(b <= a + MARGIN * survey.rounding for a, b in pairwise(chain([state.f], values)))


def is_unbounded(state: State, x: Vector, f: Scalar, g: Vector) -> bool:
    """Whether f has fallen far at x, with no sign of a lower bound. No experiment can prove it."""
    fall, travel = state.f0 - f, x - state.x0
    grown = max_norm(x) > OUT_OF_SIGHT**2 * max(max_norm(state.x0), 1)
    if fall <= 0 or not (grown or f < -10 * abs(state.f0)):
        return False
    if np.abs(g) @ np.abs(travel) <= SLIGHT * fall:  # g has died away
        return False
    if fall > OUT_OF_SIGHT * (abs(state.f0) + np.abs(state.g0) @ np.abs(state.x0)) > 0:
        return True  # so far out, rounding would spoil the experiment
    return all(state.objective.probe(x + travel * m) < f - SLIGHT * fall for m in (1, 10))
