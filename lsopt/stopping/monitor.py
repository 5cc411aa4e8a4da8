"""The check before each step. It is cheap, and asks for a survey only when one may be worth it."""

from lsopt.arithmetic import MAX_DIGITS, Scalar, Vector, digits, max_norm
from lsopt.display import text
from lsopt.line import NOISE_UNITS
from lsopt.state import State
from lsopt.status import Status, Stop
from lsopt.stopping.judging import SLIGHT, TOLERANCE, Judge, height, is_unbounded
from lsopt.stopping.measuring import Survey

#: A run that is still moving is questioned once −f has grown by this factor.
RUNAWAY = 10**40


class Doubt(Exception):
    """The run may be over or stuck."""


class Monitor:
    """Watches a run. It raises `Stop` where the answer is plain, and otherwise `Doubt`.

    It is in doubt when g seems small, after `patience` steps with no gain, and at the steps that
    `due` names. Both waits double each time, so that surveys stay a small part of the work.
    """

    def __init__(self, state: State, gtol: Scalar, maxiter: int, due: list[int]) -> None:
        self.gtol, self.maxiter, self.due, self.patience = gtol, maxiter, due, 10
        self.survey: Survey | None = None
        self.judged: Vector | None = None  # the last iterate that was in doubt
        self.best, self.least_f = (state.x, state.f, state.g), state.f
        self.g = max_norm(state.g)
        self.gain = 0, state.f, self.g  # k, f and max|g| at the last gain

    def __call__(self, state: State) -> None:
        g_old, self.g = self.g, max_norm(state.g)
        self.offer(state, state.x, state.f, state.g)
        k, f, g = self.gain
        if 2 * self.g < g or f - state.f > max(SLIGHT * height(state), noise(state)):
            self.gain = k, f, g = state.k, min(f, state.f), self.g
        if self.judged is not state.x:
            if state.k >= self.due[0]:
                self.due = self.due[1:] or [2 * state.k]
                raise Doubt
            if state.k - k >= self.patience:
                self.patience *= 2
                raise Doubt
            if self.seems_over(state, g_old):
                raise Doubt
        if -state.f > RUNAWAY * (abs(state.f0) + 1) and is_unbounded(state, *self.best):
            raise Stop(Status.UNBOUNDED, "f seems to be unbounded below.")
        if state.k >= self.maxiter:
            message = f"Stopped after maxiter = {state.k} steps, with max|g| = {text(self.g)}."
            raise Stop(Status.MAX_ITERATIONS, message)
        if state.number.exact and digits(state.x) > MAX_DIGITS:
            message = f"The fractions have passed {MAX_DIGITS} digits. Use floats or mpmath.mpf."
            raise Stop(Status.TOO_MANY_DIGITS, message)

    def offer(self, state: State, x: Vector, f: Scalar, g: Vector) -> None:
        """Keep the latest point that is lowest to within the noise, and is not above the start."""
        self.least_f = min(self.least_f, f)
        if f == self.least_f or f <= min(self.least_f + noise(state), state.f0):
            self.best = x, f, g

    def seems_over(self, state: State, g_old: Scalar) -> bool:
        """Whether g may meet the tolerance. If it surely does, raise `Stop`."""
        if self.g <= (self.gtol or 0):
            if state.number.exact or not (self.gtol is None or is_suspect(state)):
                message = f"Reached a stationary point: max|g| = {text(self.g)}."
                raise Stop(Status.CONVERGED, message, success=True)
            return True
        if self.gtol is not None:
            return False
        if self.survey:  # its curvatures are old, but will do for a guess
            return Judge(state, self.survey, None).is_small()
        left = abs(state.slope_old * state.alpha) * (self.g / (g_old or self.g)) ** 2
        return bool(left < state.number.eps_power(TOLERANCE) * abs(state.f0 - state.f))

    def examine(self, state: State) -> Survey:
        """Survey the iterate, unless that has been done."""
        if self.survey is None or self.survey.x is not state.x:
            g = None if state.objective.uses_differences and not state.number.exact else state.g
            self.survey = Survey(state.objective, state.x, state.f, g, state.g0)
        self.judged = state.x
        return self.survey


def noise(state: State) -> Scalar:
    """Two values of f that differ by less than this may be in either order."""
    return max(state.noise, NOISE_UNITS * state.number.eps * abs(state.f))


def is_suspect(state: State) -> bool:
    """Whether g is from differences, the last step belies it, or some variable has never moved."""
    predicted = (state.g + state.g_old) @ state.s / 2
    agrees = abs(state.f - state.f_old - predicted) <= abs(predicted) / 10 + noise(state)
    return bool(state.objective.uses_differences or not agrees or (state.x == state.x0).any())
