"""The stretches of a run that can be fitted: its window and the holds and rests beside it, without any events."""

import math
from dataclasses import dataclass, replace

import numpy as np

from heatfit.arrays import Array, Limits, Mask, between, length_of, stretches
from heatfit.campaign.transient.readings import CurveReadings, CurveRules, Signals
from heatfit.fit.noise import last_digit_of
from heatfit.ingest.signals.signal import LONGEST_BRIDGED_GAP
from heatfit.messages import Notice
from heatfit.segment.events import DELAY, Cause, Event, find_events
from heatfit.segment.window import FEWEST_READINGS

_WINDOW_SAMPLES = 400
_REACH = 8.0  # window lengths on either side
_REVERSAL = 0.25  # of the largest force; beyond it the next cycle has begun
_RUN_DOWN = 0.1  # of the largest force
_LONG_GAP = 0.05  # of the window
_WORTH_FITTING = 0.2  # of the window's temperature change

_CAUSES = {
    Cause.STALL: "the {body} moves less than the {service} drives it, as when a pump or the stirrer stops",
    Cause.GAIN: "the {body} warms by more than the {service} gives, as with a reaction, a heater or a handled probe",
    Cause.LOSS: "the {body} cools by more than the {service} takes, as with a cold addition or a lifted probe",
    Cause.JUMP: "the reading leaves its course and comes back, as when a probe is lifted or a pump pauses",
}


@dataclass(frozen=True)
class Stretches:
    window: CurveReadings
    """The readings of the ln-time line."""
    parts: tuple[CurveReadings, ...]
    """The stretches that can be fitted. The first holds the window, or its longest part without an event."""
    notices: tuple[Notice, ...]

    def window_only(self) -> "Stretches":
        main = self.parts[0]
        return replace(self, parts=(main[between(main.time, self.window.window)],))

    @property
    def go_beyond_window(self) -> bool:
        return len(self.parts) > 1 or not between(self.parts[0].time, self.window.window).all()


def _still_driven(rules: CurveRules, near: CurveReadings, window: CurveReadings, has_source: bool) -> Mask:
    """Mark the readings at which the service acts as in the window. Against a source, it may act either way."""
    same = (window.sign * near.force > -_REVERSAL * np.abs(window.force).max()) | has_source
    force = np.abs(window.force)
    if rules.has_valve(window.service_role) and force[-1] > _RUN_DOWN * force.max():
        # The window has not run out of driving force, so a valve has shut, which a thick wall hides for a while.
        same &= near.time <= window.time[-1]
    return same


def _clear_of(events: list[Event], time: Array, time_constant: float, inside: Mask) -> Mask:
    """Mark the readings outside each event's onset and aftermath. The window's own ends need no such margin."""
    clear = np.ones(len(time), bool)
    for event in events:
        margins = between(
            time, (time[event.first] - DELAY * time_constant / 2, time[event.last] + DELAY * time_constant)
        )
        interrupts = inside[: event.first].any() and inside[event.last + 1 :].any()
        clear &= ~(margins if interrupts else margins & ~inside)
    return clear


def _split(usable: Mask, time: Array, events: list[Event], duration: float) -> list[slice]:
    """Cut the readings at events, at unusable readings and at long gaps."""
    steps = np.diff(time)
    joined = usable[1:] & usable[:-1]
    joined &= steps <= max(LONGEST_BRIDGED_GAP * float(np.quantile(steps, 0.75)), _LONG_GAP * duration)
    for event in events:
        joined[event.first : event.last] = False
    parts = [slice(part.start, part.stop + 1) for part in stretches(joined)]
    return [part for part in parts if length_of(part) >= FEWEST_READINGS - 1]


def _event_notices(
    rules: CurveRules, events: list[Event], near: CurveReadings, fitted: list[slice], cannot_stop: bool
) -> list[Notice]:
    """A valve that opens before the run and shuts after it is no event. A logged bath that stops acting is one."""
    first, last = min(part.start for part in fitted), max(part.stop for part in fitted) - 1
    before = [event for event in events if event.last <= first][-1:]
    after = [event for event in events if event.first >= last][:1]
    told = [event for event in before if event.cause is not Cause.STALL]
    told += [event for event in events if event.last > first and event.first < last]
    told += [event for event in after if event.cause is not Cause.STALL or cannot_stop]
    notices = []
    for event in told:
        rest = "that stretch was left out"
        if event in after and event.last < len(near.time) - 1:
            rest = "the readings from there on were left out"
        cause = _CAUSES[event.cause].format(body=rules.body, service=rules.service_noun)
        start, stop = near.time[[event.first, event.last]]
        message = f"From {start:g} to {stop:g} s {cause}; {rest}. Check the run's notes."
        notices.append(Notice("stretch_left_out", "", message))
    return notices


def find_stretches(rules: CurveRules, signals: Signals, window: CurveReadings, limits: Limits) -> Stretches:
    """An event inside a window that was found shortens it. A stated window stays, and bounds the stretches too."""
    start, stop = window.window
    whole = rules.whole_readings(signals, window.service_role, window.mode)
    reach = (start - _REACH * (stop - start), stop + _REACH * (stop - start))
    whole = whole[between(whole.time, reach) & (between(whole.time, limits) | between(whole.time, window.window))]
    size = math.ceil(len(window.time) / _WINDOW_SAMPLES)
    near = whole.averaged(size)
    body = near.body.mean()
    inside = between(near.time, window.window)
    (rows,) = stretches(inside)
    found = find_events(near.time, body, near.service.mean(), rows, last_digit_of(window.body.mean()))
    events = list(found.events)
    alike = _still_driven(rules, near, window, found.needs_source) & rules.as_in_window(near, window, signals)
    (same,) = [part for part in stretches(alike | inside) if part.start <= rows.start < part.stop]
    usable = np.zeros(len(body), bool)
    usable[same] = _clear_of(events, near.time, found.time_constant, inside)[same]
    parts = _split(usable, near.time, events, stop - start)
    candidates = [part for part in parts if inside[part].sum() >= FEWEST_READINGS - 1]
    if not candidates:  # nothing is clear, so the residuals must tell
        return Stretches(window, (window.averaged(size),), ())
    main = max(candidates, key=lambda part: np.ptp(near.time[part][inside[part]]))
    least = _WORTH_FITTING * abs(window.change)
    sign = np.sign(window.change)
    fitted = [main, *(p for p in parts if p != main and sign * (body[p.stop - 1] - body[p.start]) > least)]
    notices = []
    if not window.notices:  # the other half of a cycle has been told of already
        cannot_stop = signals[window.service_role].is_logged and not rules.has_valve(window.service_role)
        in_use = [event for event in events if event.last >= same.start and event.first < same.stop]
        notices = _event_notices(rules, in_use, near, fitted, cannot_stop)
    all_readings = []
    for part in fitted:
        span = between(whole.time, (near.time[part.start], near.time[part.stop - 1]))
        all_readings.append(rules.with_other_channels(whole[span], signals).averaged(size))
    kept = between(window.time, all_readings[0].window)
    if None in limits and kept.sum() >= FEWEST_READINGS:
        window = window[kept]
    return Stretches(window, tuple(all_readings), tuple(notices))
