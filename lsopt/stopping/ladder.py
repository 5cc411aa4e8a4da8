"""The shortest move over which f clearly bends, found by trying longer and longer ones.

Rounding and noise do not grow with the move, and the bend of f does: by 9 when the move triples.
"""

from collections.abc import Callable, Iterator
from itertools import pairwise
from typing import Literal, NamedTuple

from lsopt.arithmetic import Arithmetic, Scalar, is_finite
from lsopt.differences import RATIO, extrapolate

#: From one rung to the next the bend grows by 3 at a kink, 9 on a parabola, and 81 on a quartic.
#: These are the factors that part noise, a kink, a bowl and a wall.
GROWS, BOWL, WALL = 2.4, 4.5, 10**6
#: So many like rungs in a row are no accident, and at most so many more refine a parabola.
STREAK, MORE = 4, 7
#: A bend of this many noise units is clear.
CLEAR = 100
#: Enough rungs to span every choice of units.
MAX_RUNGS = 140

Shape = Literal["bowl", "kink", "line", "unclear"]


class Rung(NamedTuple):
    """The changes in f over the moves +h and −h."""

    h: Scalar
    up: Scalar
    down: Scalar

    @property
    def bend(self) -> Scalar:
        return self.up + self.down

    @property
    def change(self) -> Scalar:
        return abs(self.up) + abs(self.down)

    @property
    def slope(self) -> Scalar:
        return (self.up - self.down) / (2 * self.h)


def ladder(
    probe: Callable[[Scalar], Rung], size: Scalar, noise: Scalar, number: Arithmetic
) -> Iterator[tuple[Rung, bool]]:
    """Ever longer moves from one too short to show a bend, each with whether it shows one.

    `size` is |x|, which says only how finely x is stored.
    """
    least, root = 4 * number.eps_power(1) * size, number.eps_power(1 / 2)
    rung = probe(root * (size or 1))
    for _ in range(16):
        if rung.h <= 2 * least or abs(rung.bend) + rung.change * root <= CLEAR * noise:
            break
        rung = probe(max(rung.h / RATIO**5, least))
    for _ in range(MAX_RUNGS):
        yield rung, (bent := abs(rung.bend) > noise + 4 * number.eps * rung.change)
        stride = RATIO if bent else number.eps_power(-1 / 16 if rung.change else -1 / 11)  # 9, 27
        rung = probe(max(rung.h * stride, 0 if rung.change else root**4))
        if rung.h * number.eps_power(1) > size + 1:
            return


def climb(
    rungs: Iterator[tuple[Rung, bool]], size: Scalar, noise: Scalar, enough: int, number: Arithmetic
) -> tuple[Shape, list[Rung]]:
    """The shape of f, and the rungs that show it. The edge of the domain counts as a kink."""
    seen: list[Rung] = []
    streak = best = straight = 0  # counts of successive rungs that grow, or that are on one line
    longest: list[Rung] = []
    parabolas, rough = [], noise  # a bend that the next rung does not outgrow is noise too
    for rung, bent in rungs:
        if edge := not is_finite(rung.change):
            break
        last = seen[-1] if seen else rung
        seen.append(rung)
        grows = bent and streak and rung.bend / last.bend > GROWS
        rough = rough if grows or last is rung else max(rough, abs(last.bend))
        streak = streak + 1 if grows else int(bent and abs(rung.bend) > rough)
        if streak >= max(best, 1):
            best, longest = streak, seen[-streak - 1 :]
        # Over a few rounding units of 1, cancellation can give f a false straight piece.
        steep = rung.change * number.eps_power(1 / 2) > rough and rung.h > number.eps_power(3 / 4)
        same_slope = WALL * abs(rung.slope - last.slope) < abs(last.slope)
        unbent = not bent or abs(rung.bend) < 10 * noise
        straight = straight + 1 if steep and same_slope and unbent else 0
        if straight == STREAK - 1:
            return "line", [rung]
        if streak >= 3 and is_parabola(seen[-3:]):
            parabolas.append((error := slope_of(seen[-3:])[1] + rough / seen[-3].h, seen[-3:]))
            skew = abs(rung.slope - last.slope) * rung.h  # the term of third order, or noise
            skewed = skew >= max(abs(rung.bend) / CLEAR, CLEAR * rough)
            if skewed or abs(rung.bend) >= enough * error * seen[-3].h or len(parabolas) > MORE:
                break
        elif parabolas or streak > STREAK or streak < STREAK <= best:
            break
        if rung.h > max(last.h, 1) and WALL * (abs(rung.bend - last.bend) + noise) < abs(last.bend):
            break  # a large bend that stays the same so far out is a jump
    if parabolas:
        return "bowl", min(parabolas)[1]
    if len(longest) > 1 and longest[-1].change > WALL * max(longest[-2].change, noise):
        return "line", longest[:1]  # f does nothing until it meets a wall
    if best >= 3:
        return "bowl" if longest[-1].bend / longest[-2].bend > BOWL else "kink", longest[-3:]
    near = not seen or seen[-1].change > noise or rung.h < 30 * size
    return "kink" if edge and near else "unclear" if bent else "line", seen[-1:] or [rung]


def is_parabola(rungs: list[Rung]) -> bool:
    """Whether each bend is within a quarter of what the one before predicts."""
    return all(4 * abs(b.bend / a.bend * (a.h / b.h) ** 2 - 1) < 1 for a, b in pairwise(rungs))


def slope_of(rungs: list[Rung]) -> tuple[Scalar, Scalar]:
    """The best slope that the rungs give, and its difference from the next best."""
    slopes = [extrapolate(a.slope, b.slope) for a, b in pairwise(rungs)] or [rungs[0].slope]
    return slopes[0], abs(slopes[-1] - slopes[0])
