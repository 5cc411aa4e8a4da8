"""The exact search: walk out to the first minimizer of φ, and find it to the last digit."""

import math
from dataclasses import dataclass, field
from itertools import pairwise

from lsopt.arithmetic import Scalar
from lsopt.line import Line
from lsopt.searches.base import Search, no_step
from lsopt.searches.interpolation import clip, secant_root
from lsopt.status import Status, Stop

BEFORE, AT, BEYOND = -1, 0, 1
#: φ passes for a parabola between two trials if the trapezoid rule is right to one part in this.
AGREEMENT = 50
#: The look back leaves alone a gap of at most one part in this of the step found.
FINEST = 64
#: The most trials that one look back makes: where f is noisy, no gap passes for a parabola.
LOOKS = 32
#: A bracket holds a kink if it has shrunk by this factor, and the rise of φ′ in it has not halved.
KINK = 8


@dataclass(frozen=True)
class Exact(Search):
    """Finds the first local minimizer of φ, to the precision of the number type.

    It starts where φ is still nearly straight, doubles α until it has passed a minimizer, and
    closes in, by secants of φ′ or, at a kink, by tangents of φ. Then it looks back, between
    trials where φ is no parabola, for an earlier one.
    No finite search can be sure of the first: this one misses a dip that leaves no trace in the
    values and slopes at its trials, and may miss one narrower than 1/64 of the step.

    In fractions it succeeds where φ′ is continuous and piecewise linear, and otherwise ends
    with `Status.NOT_EXACT`.

    Parameters
    ----------
    two_sided : bool
        Search over all real α: go backwards if p points uphill, and stay put at a minimizer.

    Examples
    --------
    >>> from fractions import Fraction
    >>> from lsopt import Line
    >>> Exact()(Line(lambda a: 7 * a**2 - 2 * a, lambda a: 14 * a - 2, Fraction(1))).alpha
    Fraction(1, 7)
    """

    two_sided: bool = False
    max_trials: int = field(default=5000, kw_only=True)

    @property
    def needs_descent(self) -> bool:
        return not self.two_sided

    def find(self, line: Line) -> Scalar:
        """Choose the downhill side, and find the first minimizer there."""
        alpha = self.first_trial(line)
        for sign in (1, -1):
            # On a level start, a short probe tells a minimizer from a maximizer.
            if sign * (line.slope0 or line.slope(sign * alpha / 2**20)) < 0:
                downhill = line if sign == 1 else mirrored(line)
                return sign * self._first_minimizer(downhill, alpha)
        return line.number(0)

    def _first_minimizer(self, line: Line, alpha: Scalar) -> Scalar:
        """Close in on a minimizer, and again on each earlier one that a look back reveals."""
        refine = self.rational_root if line.number.exact else self.rounded_root
        lo, hi = self.bracket(line, alpha)
        best = lo if lo == hi else refine(line, lo, hi)
        for _ in range(self.max_trials):
            earlier = look_back(line, best, min(LOOKS, self.max_trials - len(line.trials)))
            if earlier is None:
                break
            best = refine(line, *earlier)
        return best

    def bracket(self, line: Line, alpha: Scalar) -> tuple[Scalar, Scalar]:
        """Steps before and beyond a minimizer; both are equal if a trial hits it."""
        lo = line.number(0)
        while not nearly_straight(line, alpha):
            alpha /= 16
            if alpha == 0 or len(line.trials) >= self.max_trials:
                raise no_step(line)
        for _ in range(min(self.max_trials, 400)):
            where = locate(line, lo, alpha)
            if where != BEFORE:
                return (alpha, alpha) if where == AT else (lo, alpha)
            lo, alpha = alpha, 2 * alpha
        raise no_step(line)

    def rounded_root(self, line: Line, lo: Scalar, hi: Scalar) -> Scalar:
        """Secant steps on φ′, or steps to a kink, and a bisection whenever they shrink slowly."""
        a, b = lo, hi
        moves, width, rise = [math.inf, math.inf], hi - lo, math.inf
        # Among the very smallest floats the product underflows, and their spacing takes over.
        tolerance = 2 * line.number.eps * hi + line.resolution or math.ulp(0)
        for _ in range(self.max_trials - len(line.trials)):
            if hi - lo <= 2 * tolerance:
                break
            if not rise / 2 <= (now := line.slope(hi) - line.slope(lo)) < math.inf:
                width, rise = hi - lo, now
            alpha = corner(line, lo, hi) if KINK * (hi - lo) < width else None
            alpha = secant_root(line, a, b) if alpha is None else alpha
            if alpha is None or not lo <= alpha <= hi or abs(alpha - b) > moves[-2] / 2:
                alpha = (lo + hi) / 2
            alpha = clip(alpha, lo + tolerance, hi - tolerance)
            where = locate(line, lo, alpha)
            if where == AT:
                return alpha
            lo, hi = (alpha, hi) if where == BEFORE else (lo, alpha)
            moves.append(abs(alpha - b))
            a, b = min(a, b, key=lambda t: abs(line.slope(t))), alpha
        if hi - lo > 2 * tolerance or not 0 <= line.slope(hi) < math.inf:
            raise no_step(line)
        return min(lo, hi, key=lambda t: abs(line.slope(t)))

    def rational_root(self, line: Line, lo: Scalar, hi: Scalar) -> Scalar:
        """Bisect until two trials share the root's linear piece: their secant is then exact."""
        pair = lo, hi
        for _ in range(min(self.max_trials, 100)):
            middle = (lo + hi) / 2
            for alpha in (secant_root(line, *pair), middle):
                if alpha is not None and lo < alpha < hi and locate(line, lo, alpha) == AT:
                    return alpha
            if locate(line, lo, middle) == BEFORE:
                pair, lo = (lo, middle), middle
            else:
                pair, hi = (hi, middle), middle
        raise Stop(
            Status.NOT_EXACT,
            "The step cannot be exact in fractions, because φ′ is not piecewise linear. "
            "Use mpmath.mpf or an inexact search.",
        )


def corner(line: Line, lo: Scalar, hi: Scalar) -> Scalar | None:
    """Where the tangents at lo and hi meet, if the values of φ are precise enough to tell."""
    left, right = line.slope(lo), line.slope(hi)
    if not left < 0 < right:
        return None
    error = 4 * line.number.eps * abs(line.value(lo)) / (right - left)
    alpha = lo + (line.value(lo) - line.value(hi) + right * (hi - lo)) / (right - left)
    usable = 4 * error < hi - lo and lo - error <= alpha <= hi + error
    return clip(alpha, lo + error, hi - error) if usable else None


def nearly_straight(line: Line, alpha: Scalar) -> bool:
    """Whether φ has fallen, and kept about its first slope, as far as α."""
    if line.slope0 == 0:
        return line.slope(alpha) < 0 and line.change(alpha) <= 0
    if abs(line.slope(alpha) - line.slope0) > -line.slope0 / 2:
        return False
    # On a wavy φ the slopes can agree by chance. A change of 0 is one too small to see.
    return line.change(alpha) <= alpha * line.slope0 / 2 or line.change(alpha) == 0


def nearly_parabola(line: Line, a: Scalar, b: Scalar) -> bool:
    """Whether the slopes at a < b account for the change in φ, as they do on a parabola."""
    predicted = (b - a) * (line.slope(a) + line.slope(b)) / 2
    error = abs(line.change(b) - line.change(a) - predicted)
    return error <= abs(predicted) / AGREEMENT + line.noise


def look_back(line: Line, best: Scalar, looks: int) -> tuple[Scalar, Scalar] | None:
    """Halve the widest doubtful gap before `best`, until a rising slope brackets a minimizer."""
    finest = best / FINEST + line.resolution
    for _ in range(looks):
        seen = sorted([0 * best, *(alpha for alpha in line.trials if 0 < alpha <= best)])
        gaps = [(a, b) for a, b in pairwise(seen) if b - a > finest and line.slope(a) < 0]
        doubtful = [gap for gap in gaps if not nearly_parabola(line, *gap)]
        if not doubtful:
            break
        a, b = max(doubtful, key=lambda gap: gap[1] - gap[0])
        if 0 < line.slope((a + b) / 2) < math.inf:
            return a, (a + b) / 2
    return None


def locate(line: Line, lo: Scalar, alpha: Scalar) -> int:
    """Whether α is before, at or beyond a minimizer, given that lo is before it."""
    # The slack keeps rounding in two nearly equal values from passing for a hump.
    hump = line.change(alpha) > line.change(lo) + line.noise + abs(line.change(lo)) / 2**10
    if hump or line.slope(alpha) > 0:
        return BEYOND
    if line.slope(alpha) < 0:
        return BEFORE
    # A zero of φ′ may be a maximizer or a shoulder: look to both sides.
    if line.slope(alpha - alpha / 2**20) > 0:
        return BEYOND
    return BEFORE if line.slope(alpha + alpha / 2**20) < 0 else AT


def mirrored(line: Line) -> Line:
    """α ↦ φ(−α), whose trials are recorded on the original line too."""
    mirror = Line(lambda a: line.value(-a), lambda a: -line.slope(-a), line.guess)
    mirror.noise, mirror.rounding_aware = line.noise, line.rounding_aware
    mirror.resolution = line.resolution
    return mirror
