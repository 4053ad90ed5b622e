"""The steps of a log: the stretches in which the rig was left at one setting.

The log is cut wherever a setting's level changes by more than its tolerance and its own swings. Most of those pieces
are only on the way from one level to the next. A step is a piece that had come to rest before it was left.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from heatfit.arrays import Array, length_of
from heatfit.fit.noise import block_means, noise_level, without_spikes
from heatfit.segment.settling import Step, settle, thermostat_period
from heatfit.segment.stationary import (
    FEWEST_READINGS,
    MOST_SAMPLES,
    Monitored,
    chance_difference,
    drift,
    line_change,
    local_scatter,
    moving_mean,
    swing,
    wander,
)
from heatfit.segment.typed_steps import typed_steps

_SWING_SHARE = 0.75  # a hunting signal stays within half its swing of its mean
_TURN = 2.5  # times the drift before it. A ramp or an approach goes on by about as much as it came.
_PASSING = 0.25  # of the next step's length
_INTERRUPTION = 0.3  # of the length of the two parts that it divides
_JUMP = 7  # tolerances; a sticking valve does less
_JUMP_OVER_USUAL = 10  # times the median change over as many readings
_CLEAR = 2  # times the least real change, for a brief step
_SCATTERS = 4


def _real_change(signal: Monitored, before: slice, after: slice) -> float:
    """The change of level between two stretches, over the least that would be no noise."""
    levels = [float(signal.values[part].mean()) for part in (before, after)]
    smaller = min(levels, key=abs)
    least = signal.tolerance(smaller)
    change = abs(levels[1] - levels[0])
    if least < change < signal.most_noise(smaller):
        shorter, longer = sorted((before, after), key=length_of)
        width = min(length_of(shorter), length_of(longer) // 8)
        least = max(least, _SWING_SHARE * max(swing(signal.values[part], width) for part in (before, after)))
    return change / least if least else float(change > 0) * 2


def _best_cut(values: Array) -> int:
    """The row at which two constant levels describe the values best."""
    count = len(values)
    before = np.arange(1, count)
    sums = np.cumsum(values - values.mean())[:-1]
    return 1 + int(np.argmax(sums**2 / (before * (count - before))))


def _largest_jump(signal: Monitored, part: slice) -> int | None:
    """A grid of settings that repeats has much the same mean on both sides of any cut, but it has jumps."""
    if length_of(part) < 4 * FEWEST_READINGS:
        return None
    means = moving_mean(signal.values[part], FEWEST_READINGS)
    jumps = np.abs(means[FEWEST_READINGS:] - means[:-FEWEST_READINGS])
    row = int(np.argmax(jumps))
    least = max(_JUMP * signal.tolerance(means[row]), _JUMP_OVER_USUAL * float(np.median(jumps)))
    return part.start + row + FEWEST_READINGS if jumps[row] > least else None


def _cut(part: slice, settings: Sequence[Monitored]) -> int | None:
    if length_of(part) < 2:
        return None
    cuts = [part.start + _best_cut(signal.values[part]) for signal in settings]
    changes = [
        _real_change(signal, slice(part.start, cut), slice(cut, part.stop))
        for signal, cut in zip(settings, cuts, strict=True)
    ]
    if max(changes) > 1:
        return cuts[int(np.argmax(changes))]
    for signal, cut in zip(settings, cuts, strict=True):
        if jump := _largest_jump(signal, part):
            return jump
        if np.ptp(signal.values[part]) > signal.most_noise(signal.values[part].mean()):
            return cut
    return None


def _pieces(settings: Sequence[Monitored]) -> list[slice]:
    pieces, waiting = [], [slice(0, len(settings[0].values))]
    while waiting:
        part = waiting.pop()
        if cut := _cut(part, settings):
            waiting += [slice(cut, part.stop), slice(part.start, cut)]
        else:
            pieces.append(part)
    return pieces


def _are_alike(first: slice, second: slice, signals: Sequence[Monitored]) -> bool:
    for signal in signals:
        before, after = signal.values[first], signal.values[second]
        by_chance = min(chance_difference(before, after), signal.most_noise(before.mean()) / 2)
        if abs(after.mean() - before.mean()) > by_chance and _real_change(signal, first, second) > 1:
            return False
    return True


def _late(part: slice) -> slice:
    return slice(part.start + length_of(part) // 2, part.stop)


def _joined_where_alike(pieces: Sequence[slice], settings: Sequence[Monitored]) -> list[slice]:
    """A cut that was made for a change further off may run through a level stretch."""
    joined = list(pieces[:1])
    for piece in pieces[1:]:
        if _are_alike(joined[-1], piece, settings):
            joined[-1] = slice(joined[-1].start, piece.stop)
        else:
            joined.append(piece)
    return joined


def _is_left_by_a_turn(piece: slice, settings: Sequence[Monitored]) -> bool:
    late = _late(piece)
    following = slice(piece.stop, min(piece.stop + length_of(late), len(settings[0].values)))
    for signal in settings:
        change = abs(signal.values[following].mean() - signal.values[late].mean())
        values = signal.values[late]
        came = abs(line_change(values))
        if signal.is_set:  # it may hunt, and then a longer stretch tells its drift better
            longer = signal.values[piece][length_of(piece) // 4 :]
            came = max(drift(values, signal.most_noise(values.mean())), abs(line_change(longer)) * 2 / 3)
        if change > _TURN * came and _real_change(signal, late, following) > 1:
            return True
    return False


def _was_set(piece: slice, settings: Sequence[Monitored]) -> bool:
    """Whether a knob was turned to reach it: clearly, and within a quarter of its length."""
    reach = max(2, length_of(piece) // 4)
    if piece.start < 2 * reach:
        return False
    earlier = slice(piece.start - 2 * reach, piece.start - reach)
    for signal in (each for each in settings if each.is_set):
        change = abs(signal.values[piece].mean() - signal.values[earlier].mean())
        is_flat = _TURN * np.ptp(signal.values[piece][reach:]) < change
        was_flat = _TURN * np.ptp(signal.values[max(piece.start - 4 * reach, 0) : earlier.stop]) < change
        if is_flat and was_flat and _real_change(signal, earlier, piece) > _CLEAR:
            return True
    return False


def _rests(pieces: Sequence[slice], settings: Sequence[Monitored]) -> list[slice]:
    """Drops the pieces that are transitions. A brief piece stays only if a knob was clearly turned to reach it."""
    count = len(settings[0].values)
    rests = [
        piece
        for piece in pieces
        if length_of(piece) >= FEWEST_READINGS
        and (piece.stop > count - FEWEST_READINGS // 2 or _is_left_by_a_turn(piece, settings))
    ]
    kept = []
    for index, rest in enumerate(rests):
        # The first moments of a log may belong to the step before it, and the last to a shutdown.
        neighbours = rests[index + 1 : index + 3] or rests[-2:]
        is_brief = length_of(rest) < _PASSING * max(map(length_of, neighbours))
        if not is_brief or _was_set(rest, settings):
            kept.append(rest)
    return kept


def _split_at_restarts(whole: slice, responses: Sequence[Monitored]) -> list[slice]:
    """After one turn of a valve the responses only slow down. If they speed up again, there was another."""
    count = length_of(whole)
    if count <= 4 * FEWEST_READINGS:
        return [whole]
    width, motion = max(3, count // 100), np.zeros(count)
    for signal in responses:
        values = without_spikes(signal.values[whole])
        means, level = moving_mean(values, width), float(values.mean())
        own_swing = min(swing(values, width), signal.most_noise(level))
        least = max(2 * signal.tolerance(level), 8 * noise_level(signal.values[whole]), 1.5 * own_swing)
        motion[2 * width - 1 :] = np.maximum(motion[2 * width - 1 :], np.abs(means[width:] - means[:-width]) / least)
    edges = [0]
    for row in np.flatnonzero(motion > 1):
        was_calm = motion[max(row - 4 * width, 0) : max(row - 2 * width, 1)].max() < motion[row] / 3
        if was_calm and row - edges[-1] > 6 * width and count - row > FEWEST_READINGS:
            edges.append(int(row) - width)
    return [slice(whole.start + start, whole.start + stop) for start, stop in pairwise([*edges, count])]


def _is_interruption(
    steps: Sequence[slice], settings: Sequence[Monitored], responses: Sequence[Monitored], telling: Sequence[Monitored]
) -> bool:
    """Whether the middle one of three steps is a lifted probe: no knob was turned, and all is as before afterwards."""
    before, middle, after = map(_late, steps)
    knobs = [signal for signal in settings if signal.is_set]
    if not (_are_alike(before, after, telling) and _are_alike(before, middle, knobs)):
        return False
    if length_of(steps[1]) < _INTERRUPTION * (length_of(steps[0]) + length_of(steps[2])):
        return True
    # However long it lasts, a setting that nothing else answers to is none.
    answers = sum(not _are_alike(before, middle, [signal]) for signal in responses)
    return answers <= 1 and not _are_alike(before, middle, settings)


def _one_for_each_setting(
    parts: Sequence[slice], settings: Sequence[Monitored], responses: Sequence[Monitored], unlogged: bool
) -> list[slice]:
    telling = [*settings, *responses] if unlogged else settings
    steps: list[slice] = []
    for part in parts:
        if len(steps) > 1 and _is_interruption([*steps[-2:], part], settings, responses, telling):
            steps.pop()
        if steps and _are_alike(_late(steps[-1]), _late(part), telling):
            part = slice(steps.pop().start, part.stop)
        steps.append(part)
    return steps


def _coarse(signal: Monitored, block: int) -> Monitored:
    """Averages a signal in blocks, and widens a thermometer's tolerance to the scatter of the whole log."""
    values = block_means(signal.values, block)
    floor = signal.floor if signal.is_set else max(signal.floor, _SCATTERS * local_scatter(values))
    return replace(signal, values=without_spikes(values), floor=floor)


def _with_noise(signals: Sequence[Monitored]) -> list[Monitored]:
    return [replace(signal, noise=noise_level(signal.values)) for signal in signals]


def _with_wander(signal: Monitored, steps: Sequence[slice]) -> Monitored:
    last_thirds = [signal.values[step][-max(3, length_of(step) // 3) :] for step in steps]
    return replace(signal, wander=float(np.median([*map(wander, last_thirds)]))) if len(steps) > 2 else signal


def find_rests(settings: Sequence[Monitored], responses: Sequence[Monitored], unlogged: bool = False) -> list[slice]:
    """The stretches in which all `settings` are stationary."""
    count = len(settings[0].values)
    block = math.ceil(count / MOST_SAMPLES)
    settings, responses = _with_noise(settings), _with_noise(responses)
    coarse = [_coarse(signal, block) for signal in settings]
    rests = _rests(_joined_where_alike(_pieces(coarse), coarse), coarse)
    parts = [slice(block * rest.start, min(block * rest.stop, count)) for rest in rests]
    if unlogged:
        parts = [part for whole in parts for part in _split_at_restarts(whole, responses)]
    widened = [replace(signal, floor=rough.floor) for signal, rough in zip(settings, coarse, strict=True)]
    return _one_for_each_setting(parts, widened, responses, unlogged)


def settled_steps(rests: Sequence[slice], settings: Sequence[Monitored], responses: Sequence[Monitored]) -> list[Step]:
    """Finds the settled part of each rest."""
    settings = _with_noise(settings)
    settling = [_with_wander(signal, rests) for signal in _with_noise(responses)]
    thermostat = thermostat_period(settings)
    return [settle(rest, settings, settling, thermostat) for rest in rests]


def find_steps(
    settings: Sequence[Monitored],
    responses: Sequence[Monitored],
    unlogged: bool = False,
    judged: Sequence[Monitored] = (),
) -> list[Step]:
    """A step lasts while all `settings` are stationary. It has settled once all `responses` are too.

    `unlogged` says that there are further settings, whose changes show only in the responses. `judged` are what must
    settle in the responses' place, if that is something else.
    """
    settling = judged or responses
    return typed_steps(settings, settling) or settled_steps(
        find_rests(settings, responses, unlogged), settings, settling
    )


def last_step(steps: Sequence[Step], count: int) -> list[Step]:
    """The one step of a log that is said to hold one setting. Any other that was found is set aside."""
    if not steps:
        return trusted_steps([], count)
    others = [part for step in steps for part in step.set_aside] + [step.whole for step in steps[:-1]]
    return [replace(steps[-1], set_aside=tuple(others))]


def trusted_steps(steps: Sequence[Step], count: int) -> list[Step]:
    """In a long log, a handful of readings can look level by chance. A log without any step is one that drifts."""
    fewest = min(2 * FEWEST_READINGS, count // 20)
    steps = [replace(step, is_steady=step.is_steady and length_of(step.whole) >= fewest) for step in steps]
    return steps or [Step(slice(0, count), slice(count - max(FEWEST_READINGS, count // 4), count), False)]
