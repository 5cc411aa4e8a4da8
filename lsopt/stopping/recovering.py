"""Recovering: what a run that is stuck tries next. The loop carries it out."""

from dataclasses import dataclass

import numpy as np

from lsopt.arithmetic import is_finite, max_norm
from lsopt.directions.base import Rule
from lsopt.directions.rescaling import rescaled
from lsopt.line import Ray
from lsopt.searches import Step
from lsopt.state import State
from lsopt.status import Status
from lsopt.stopping.judging import Judge, height

#: So many setbacks end a run, unless between them f falls by `REAL_GAIN` of its height, or g by a
#: factor of ten. A failed search is one setback, and a kink is two.
MAX_SETBACKS, REAL_GAIN = 4, 0.01

#: A step to take, a line to search again, a reason to start the rule afresh, or None to go on.
Remedy = Step | Ray | str | None


@dataclass
class Failure(Exception):
    """A search has found no step."""

    line: Ray
    step: Step

    def lower(self, reason: str = "a trial of a failed search", divisor: int = 1) -> Step | None:
        """The step to its lowest trial, over `divisor`, if that is clearly lower than the start."""
        line, trials = self.line, self.step.trials
        lower = [t for t in trials if -np.inf < t.value < line.value0 - line.noise]
        alpha = min(lower, key=lambda t: t.value).alpha / divisor if lower else 0
        usable = line.value(alpha) < line.value0 and is_finite(line.slope(alpha))
        return Step(alpha, trials, message=reason) if usable else None


class Recovery:
    """Chooses remedies, and counts the setbacks so that a hopeless run ends soon."""

    def __init__(self, state: State, rule: Rule) -> None:
        self.rule, self.started, self.setbacks = rule, 0, 0
        self.f, self.g = state.f, max_norm(state.g)  # when the setbacks were last forgiven

    def first_aid(self, state: State, failed: Failure) -> Remedy:
        """The remedies for a failed search that need no survey."""
        if failed.step.status is Status.NOT_DESCENT:
            return "no descent" if state.k > self.started else None
        if not all(is_finite(trial.value) for trial in failed.step.trials):
            return failed.lower("half way to the edge of the domain", 2)
        gain = state.f - failed.line.value(lower.alpha) if (lower := failed.lower()) else 0
        return lower if gain > state.f0 - state.f else None

    def remedy(self, judge: Judge, failed: Failure | None, new_gradient: bool) -> Remedy:
        """The first remedy that applies. If a search has failed and there is none, raise `Stop`."""
        state, g = judge.state, max_norm(judge.state.g)
        if self.f - state.f > REAL_GAIN * height(state) or (10 * g < self.g and not judge.kinked):
            self.setbacks, self.f, self.g = 0, state.f, g
        self.setbacks += 2 if judge.kinked else bool(failed)
        if self.setbacks <= MAX_SETBACKS:
            if rule := rescaled(self.rule, state, judge.survey):
                self.rule = rule
                return "new units"
            if not failed:
                return None
            if new_gradient:
                return "new difference steps"
            if self.rule.recover and (lower := failed.lower()):
                return lower
            if failed.step.trials and state.noise > 2 * failed.line.noise:
                return failed.line
            if self.rule.recover and state.k > self.started:
                return "failed search"
        raise judge.final(failed.step if failed else None)
