"""The generic line-search method, and the safeguards that wrap it. Only these change the state."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from itertools import chain

import numpy as np

from lsopt.arithmetic import Scalar, Vector, is_finite
from lsopt.directions import Rule
from lsopt.line import Ray
from lsopt.searches import Search, Step
from lsopt.state import State
from lsopt.status import Status, Stop
from lsopt.stopping.judging import Judge
from lsopt.stopping.measuring import Survey
from lsopt.stopping.monitor import Doubt, Monitor
from lsopt.stopping.recovering import Failure, Recovery, Remedy

#: Two values of f that differ by less than this many times the measured noise may be in any order.
NOISE_MARGIN = 10


def descend(
    state: State,
    stop_if_done: Callable[[State], None],
    directions: Iterator[Vector],
    search: Callable[[Ray], Step],
) -> Iterator[Step]:
    """Take one step after another, until the run is stopped."""
    while True:
        stop_if_done(state)  # is g_k small enough?
        p = next(directions)  # choose p_k
        line = state.line(p)
        step = search(line)  # choose α_k
        state.advance(line, step.alpha)  # x_{k+1} = x_k + α_k p_k
        yield step


def persevere(state: State, monitor: Monitor, recovery: Recovery, search: Search) -> Iterator[Step]:
    """`descend`, but whenever it is in doubt: measure, judge, and if need be try a remedy."""
    directions = checked(state, recovery.rule)
    while True:
        try:
            careful_search = partial(find_step, state, recovery.rule, search)
            yield from descend(state, monitor, directions, careful_search)
        except (Doubt, Failure) as doubt:
            failed = doubt if isinstance(doubt, Failure) else None
        if failed and (lowest := failed.lower()):  # whatever follows, it is not wasted
            monitor.offer(state, *failed.line.at(lowest.alpha))
        aid = recovery.first_aid(state, failed) if failed and recovery.rule.recover else None
        remedy = aid or examine(state, monitor, recovery, failed)
        if isinstance(remedy, str):
            state.notes, recovery.started = {"restart": remedy}, state.k
            directions = checked(state, recovery.rule)
        elif isinstance(remedy, Ray):
            directions = chain([remedy.given], directions)
        elif remedy and failed:
            state.note(rescue=remedy.message)
            state.advance(failed.line, remedy.alpha)
            yield remedy


def examine(state: State, monitor: Monitor, recovery: Recovery, failed: Failure | None) -> Remedy:
    """Measure f and judge the run. Raise `Stop` if it is over, and otherwise choose a remedy."""
    old = state.g
    judge = Judge(state, survey(state, monitor, bool(failed)), monitor.gtol)
    if stop := judge.verdict():
        raise stop
    if judge.kinked:  # look again soon, since more steps are likely to be wasted
        monitor.patience = 3
    return recovery.remedy(judge, failed, (state.g != old).any())


def survey(state: State, monitor: Monitor, failed: bool) -> Survey:
    """Have f measured around the iterate, and use what is learnt."""
    objective, found = state.objective, monitor.examine(state)
    if not state.number.exact:
        objective.steps, objective.refined = found.steps, True
    if failed or found.g is None:
        state.noise = NOISE_MARGIN * found.noise
    if found.g is None and is_finite(found.slopes):
        state.g_old, state.g = state.g_old + (found.slopes - state.g), found.slopes  # y is kept
    monitor.offer(state, state.x, state.f, state.g)
    return found


def checked(state: State, rule: Rule) -> Iterator[Vector]:
    """The rule's directions, each checked for its shape."""
    for p in rule.directions(state):
        if getattr(p, "shape", None) != state.x.shape:
            raise ValueError(
                f"A direction must be an array with the shape of x, {state.x.shape}: "
                f"got {type(p).__name__} with shape {np.shape(p)}."
            )
        yield p
    raise Stop(Status.BREAKDOWN, "The method has no more directions.")


def find_step(state: State, rule: Rule, search: Search, line: Ray) -> Step:
    """The search, started from the rule's guess. It raises `Failure` unless x will move."""
    if not is_finite(line.slope0):
        raise Stop(Status.NOT_FINITE, "The slope gᵀp is not finite. Rescale f or x.")
    line.guess = first_trial(state, rule, line)
    if rule.recover:  # give up early at the edge of the domain, and at what is surely a kink
        line.clearance, line.fineness = state.number(0.01), state.number(1e-4 * rule.rescale)
    step = search(line)
    if step.status not in (Status.CONVERGED, Status.SEARCH_FAILED, Status.NOT_DESCENT):
        raise Stop(step.status, step.message)
    level = step.success and search.needs_descent and line.value(step.alpha) == line.value0
    if level and (line.point(step.alpha) == line.x).all():
        message = "The line search found no step long enough to change x."
        step = replace(step, status=Status.SEARCH_FAILED, message=message)
    if not step.success:
        raise Failure(line, step)
    return step


def first_trial(state: State, rule: Rule, line: Ray) -> Scalar:
    """The rule's guess. Under `rescale` it may not promise much more decrease than f can give."""
    guess = state.number(rule.first_step(state, line.given))
    height = max(abs(state.f), abs(state.f_old - state.f))
    if rule.rescale and guess * abs(line.slope0) > 4 * height > 0:
        guess = 4 * height / abs(line.slope0)
    if state.k == 0 and guess * abs(line.slope0) < state.number.eps**2 * height and line.slope0:
        guess = state.number.eps_power(1 / 2) * height / abs(line.slope0)  # x_0 is next to 0
    return state.number.simplify(guess if 0 < guess < np.inf else state.number(1))
