"""Directions that are fixed before the run: the coordinate axes, or a conjugate set."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import cycle
from typing import ClassVar

import numpy as np
from numpy.typing import ArrayLike

from lsopt.arithmetic import Scalar, Vector, max_norm
from lsopt.directions.base import Rule, unscaled_step
from lsopt.directions.plain import coordinate_descent
from lsopt.linalg.conjugation import vector_rows
from lsopt.searches import Exact, Search
from lsopt.state import State
from lsopt.status import Status, Stop


@dataclass(frozen=True)
class CoordinateDescent(Rule):
    """Change one coordinate at a time, in turn. Each change counts as one iteration.

    Parameters
    ----------
    order : sequence of int, optional
        One sweep, which must name every coordinate. By default 0, 1, …, n − 1.
    skip_level : bool
        A safeguard: pass over a coordinate whose partial derivative is zero, or below √ε times
        the largest. Only an exact search over all real α can do without it.

    Examples
    --------
    >>> from lsopt.problems import quadratic
    >>> quadratic([[8, 0], [0, 2]]).solve(method=CoordinateDescent()).nit
    2
    """

    order: Sequence[int] | None = None
    skip_level: bool = field(default=True, kw_only=True)

    two_sided: ClassVar[bool] = True
    c2: ClassVar[float] = 0.1

    def directions(self, state: State) -> Iterator[Vector]:
        axes = cycle(self.sweep(state))
        return coordinate_descent(state, not_level(state, axes) if self.skip_level else axes)

    def sweep(self, state: State) -> list[int]:
        """The coordinates in order. After a failed search, begin with the steepest one."""
        n = len(state.x)
        order = list(range(n)) if self.order is None else np.ravel(self.order).tolist()
        if set(order) != set(range(n)):
            raise ValueError(f"order must name every coordinate from 0 to {n - 1}: {self.order}.")
        first = order.index(int(np.argmax(np.abs(state.g)))) if state.k > 0 else 0
        return [int(i) for i in order[first:] + order[:first]]

    def first_step(self, state: State, p: Vector) -> Scalar:
        """A step that was lost in the rounding of x, as at a kink, is no guide to the next."""
        lost = max_norm(state.s) <= 16 * state.number.eps * state.size
        return unscaled_step(state, p) if lost else super().first_step(state, p)

    def default_search(self) -> Search:
        return Exact(two_sided=True)


def not_level(state: State, axes: Iterator[int]) -> Iterator[int]:
    """The axes whose slope is not negligible beside the steepest. In fractions: not zero."""
    negligible = 0 if state.number.exact else state.number.eps_power(1 / 2)
    for i in axes:
        if state.g.any() and abs(state.g[i]) <= negligible * max_norm(state.g):
            state.note(skipped="level coordinate")
        else:
            yield i


@dataclass(frozen=True, eq=False)
class ConjugateDirections(Rule):
    """Search once along each of the given vectors, by default exactly and over all real α.

    On a quadratic, n vectors that are conjugate for its matrix lead to the minimizer. The rule
    takes them as they are: `lsopt.linalg.conjugate_gram_schmidt` makes such a set.

    Parameters
    ----------
    vectors : array_like
        The directions, one in each row.

    Examples
    --------
    >>> from lsopt.problems import quadratic
    >>> quadratic([[8, -2], [-2, 2]]).solve(method=ConjugateDirections([[1, 0], [1, 4]])).nit
    2
    """

    vectors: ArrayLike
    recover: bool = field(default=False, kw_only=True)  # it has nothing to forget

    two_sided: ClassVar[bool] = True

    __eq__, __hash__ = object.__eq__, object.__hash__  # arrays have no single truth value

    def __post_init__(self) -> None:
        object.__setattr__(self, "vectors", vector_rows(self.vectors))

    def directions(self, state: State) -> Iterator[Vector]:
        yield from state.number.array(self.vectors)[state.k :]
        raise Stop(
            Status.BREAKDOWN,
            "Every direction has been used, and the gradient is not yet small. "
            "That takes a quadratic, n conjugate directions and exact steps.",
        )

    def default_search(self) -> Search:
        return Exact(two_sided=True)
