"""One run of the loop: setting it up, reporting its steps, and making its result."""

import contextlib
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from lsopt.arithmetic import Scalar, Vector, is_finite
from lsopt.directions import Newton, Rule
from lsopt.directions.rescaling import rescaled
from lsopt.display import text
from lsopt.inputs import is_real, require_count
from lsopt.loop import NOISE_MARGIN, persevere
from lsopt.objective import Carried, Objective
from lsopt.result import Recorder, Result
from lsopt.searches import Search, Step
from lsopt.state import State, first_value
from lsopt.status import Status, Stop
from lsopt.stopping.judging import is_unbounded
from lsopt.stopping.measuring import Survey
from lsopt.stopping.monitor import Monitor
from lsopt.stopping.recovering import Recovery

Report = Callable[[Result], object]


@dataclass
class Run:
    """An objective, a method and the limits. `solve` may be called once."""

    objective: Objective
    rule: Rule
    search: Search
    gtol: Scalar = None
    maxiter: int | None = None
    maxfev: int | None = None
    trace: bool = False

    monitor_type: ClassVar[type[Monitor]] = Monitor

    def __post_init__(self) -> None:
        if self.gtol is not None and not (is_real(self.gtol) and self.gtol >= 0):
            raise ValueError(f"gtol must be a number, at least 0, or None, not {self.gtol!r}.")
        if self.maxiter is not None:
            require_count("maxiter", self.maxiter, 0)
        if self.maxfev is not None:
            require_count("maxfev", self.maxfev, 1)

    def solve(self, x: Vector, report: Report | None = None) -> Result:
        """Run the loop from x, and pass a result to `report` after each step."""
        # Trial steps may overflow or leave the domain by design, so NumPy need not warn of it.
        quiet: Any = {kind: "ignore" for kind, action in np.geterr().items() if action == "warn"}
        try:
            with np.errstate(**quiet):
                self._start(x)
                try:
                    for step in persevere(self.state, self.monitor, self.recovery, self.search):
                        self._record(step, report)
                except Stop as stop:
                    return self._end(stop)
        except Carried as carried:
            raise carried.args[0] from None
        raise AssertionError("The loop ends only by raising Stop.")

    def first_survey(self, x: Vector, f: Scalar) -> Survey | None:
        """The survey that finds steps for differences, if they will be needed."""
        needed = self.objective.uses_differences and not self.objective.number.exact
        return Survey(self.objective, x, f) if needed else None

    def _start(self, x: Vector) -> None:
        objective, g = self.objective, None
        keep_memory(x)
        f = first_value(objective, x)
        if survey := self.first_survey(x, f):
            objective.steps, g = survey.steps, survey.slopes if is_finite(survey.slopes) else None
        self.state = State(objective, x, f, g)
        maxiter = max(10_000, 200 * len(x)) if self.maxiter is None else self.maxiter
        self.monitor = self.monitor_type(self.state, self.gtol, maxiter, self._surveys_due())
        self.recovery = Recovery(self.state, self.rule)
        if survey:  # it has given the first gradient, and may suggest units too
            self.monitor.survey, self.state.noise = survey, NOISE_MARGIN * survey.noise
            if rule := rescaled(self.rule, self.state, survey):
                self.recovery.rule, self.state.notes = rule, {"restart": "new units"}
        objective.maxfev = self.maxfev
        self.recorder = Recorder(self.state) if self.trace else None
        self.hess_inv: Any = None

    def _surveys_due(self) -> list[int]:
        """The first steps at which the run is surveyed even if all seems well."""
        if not self.rule.rescale:
            return [1000]  # a wrong gradient can let it creep on for ever
        # A Hessian from n differences of the gradient can afford to have their steps measured.
        objective, slow = self.objective, 20 + 10 * len(self.state.x)
        differences = not (objective.hess or objective.hessp or objective.uses_differences)
        return [0, slow] if isinstance(self.rule, Newton) and differences else [slow]

    def _record(self, step: Step, report: Report | None) -> None:
        state = self.state
        W = state.notes.pop("hess_inv", None)
        if not step.by_slopes or self.hess_inv is None:  # a step lost in rounding teaches W little
            self.hess_inv = W
        if self.recorder is not None:
            if step.by_slopes:
                state.note(rounding="judged by slopes")
            self.recorder.add(state, len(step.trials))
        state.notes = {}
        if report is not None:
            so_far = Stop(Status.INTERRUPTED, "The run is still going on.")
            try:
                report(self._result(so_far, state.x.copy(), state.f, state.g.copy()))
            except StopIteration:
                raise Stop(Status.INTERRUPTED, "The callback ended the run.") from None

    def _end(self, stop: Stop) -> Result:
        """The best point, unless the last one meets `gtol` or the steps were free to go uphill."""
        state, monitor = self.state, self.monitor
        monitor.offer(state, state.x, state.f, state.g)
        stop = self._unless_unbounded(stop)
        asked_for = stop.success or stop.status in (Status.MAX_ITERATIONS, Status.INTERRUPTED)
        last = asked_for and (not self.search.monotone or (stop.success and self.gtol is not None))
        if stop.success:
            stop.message = f"{stop.message} {self.recovery.rule.remark(state)}".strip()
        W, units = self.hess_inv or state.notes.get("hess_inv", (None, 1))
        return self._result(
            stop,
            *((state.x, state.f, state.g) if last else monitor.best),
            trace=self.recorder.trace() if self.recorder else None,
            hess_inv=W if W is None or np.ndim(units) == 0 else W * units * units[:, None],
        )

    def _unless_unbounded(self, stop: Stop) -> Stop:
        """Far out, rounding can pass for a stationary point, a kink or a wrong gradient."""
        sure = stop.status is Status.CONVERGED and self.gtol is not None
        unchecked = stop.status is Status.NOT_FINITE and not self.search.needs_descent
        if sure or unchecked or stop.status in (Status.INTERRUPTED, Status.BREAKDOWN):
            return stop
        with contextlib.suppress(Stop):  # maxfev may leave no room for the experiment
            # The lowest point may lie on the side of a trough, and the last one on its floor.
            state, best = self.state, self.monitor.best
            points = [best] if best[0] is state.x else [best, (state.x, state.f, state.g)]
            if any(is_unbounded(state, *point) for point in points):
                if stop.status is Status.MAX_ITERATIONS:
                    return Stop(stop.status, f"{stop.message} f may be unbounded below.")
                least = text(self.monitor.least_f)
                message = f"f seems to be unbounded below: it has fallen to {least}."
                return Stop(Status.UNBOUNDED, f"{message} Check its signs and its domain.")
        return stop

    def _result(
        self, stop: Stop, x: Vector, f: Scalar, g: Vector, trace: Any = None, hess_inv: Any = None
    ) -> Result:
        counts = self.state.k, self.objective.nfev, self.objective.njev, self.objective.nhev
        return Result(x, f, g, *counts, stop.success, stop.status, stop.message, trace, hess_inv)


def keep_memory(x: Vector) -> None:
    """Keep the C library from returning each step's freed vectors to the system, and asking again.

    At n = 10⁶ that takes a third of the time. glibc keeps twice the largest block, up to 32 MB,
    that it has seen freed, so one block that is never touched is enough. Elsewhere it is harmless.
    """
    np.empty(min(8 * x.nbytes, 31 * 2**20), dtype=np.uint8)
