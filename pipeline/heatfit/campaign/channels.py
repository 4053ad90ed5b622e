"""The channels that a kind wants of a run, and those that its logs have."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass

from heatfit.campaign.context import StudyContext
from heatfit.ingest.signals.channels import is_present, read_signal
from heatfit.ingest.signals.join import Logs
from heatfit.ingest.signals.signal import Signal
from heatfit.ingest.signals.specs import ChannelSpec
from heatfit.messages import InputError, Notice, suggest
from heatfit.units import Dimension

Needs = Sequence[Sequence[str]]
"""Groups of roles. A run must have one role of each group."""


@dataclass(frozen=True)
class Channel:
    spec: ChannelSpec
    dimensions: tuple[Dimension, ...]
    key: tuple[str, ...]
    """Where the study file names it."""


Channels = Mapping[str, Channel]
"""By role."""


def require_named(channels: Channels, needs: Needs, where: str) -> None:
    for roles in needs:
        if not any(role in channels for role in roles):
            raise InputError("missing_key", where, f"Name a column for {' or '.join(roles)}.")


def _require_columns(channels: Channels, present: Channels, needs: Needs, logs: Logs) -> None:
    """Where a run lacks a channel, its column is asked for by name, so that the error lists the nearest ones."""
    for roles in needs:
        named = [role for role in roles if role in channels]
        if not any(role in present for role in named):
            try:
                logs.find(channels[named[0]].spec.names[0])
            except InputError as error:
                message = f"{error.message} A run needs {' or '.join(named)}."
                raise InputError(error.code, error.where, message) from None


def _require_own_columns(present: Channels, exclusive: Collection[str], logs: Logs) -> None:
    users: dict[int, str] = {}
    for role, channel in present.items():
        for name in filter(logs.has, channel.spec.names):
            other = users.setdefault(id(logs.find(name)[1]), role)
            if other != role and (other in exclusive or role in exclusive):
                raise InputError(
                    "bad_value", "[channels]", f'"{name}" is named for both {other} and {role}. Remove one.'
                )


class ChannelUse:
    """A run uses the channels that its logs have, so a misspelt column shows only when no run has had it."""

    def __init__(self) -> None:
        self._wanted: dict[Channel, None] = {}
        self._found: set[Channel] = set()
        self._columns: dict[str, None] = {}

    def present(self, channels: Channels, needs: Needs, exclusive: Collection[str], logs: Logs) -> Channels:
        """No column of an `exclusive` role may serve another."""
        require_named(channels, needs, "[channels]")
        present = {role: channel for role, channel in channels.items() if is_present(channel.spec, logs)}
        _require_own_columns(present, exclusive, logs)
        self._wanted |= dict.fromkeys(channels.values())
        self._found |= set(present.values())
        self._columns |= dict.fromkeys(column.name for column in logs.columns)
        _require_columns(channels, present, needs, logs)
        return present

    def never_found(self, context: StudyContext) -> list[Notice]:
        notices = []
        for channel in self._wanted:
            if channel not in self._found:
                name = channel.spec.names[0]
                message = (
                    f'No log that was read has a column "{name}". {suggest(name, self._columns)} If it was not '
                    "measured, remove the channel."
                )
                notices.append(Notice("missing_column", context.file.place(*channel.key), message))
        return notices


def read_signals(channels: Channels, needs: Needs, logs: Logs, context: StudyContext) -> dict[str, Signal]:
    """A logger that keeps every channel leaves some empty in some runs. A run goes without those, if it can."""
    signals, empty = {}, {}
    for role, channel in channels.items():
        try:
            signals[role] = read_signal(role, channel.spec, logs, context.folder, *channel.dimensions)
        except InputError as error:
            if error.code != "no_readings":
                raise
            empty[role] = error
    for roles in needs:
        if not any(role in signals for role in roles):
            raise next(empty[role] for role in roles if role in empty)
    for role, failure in empty.items():
        context.warn("sensor_open", failure.where, failure.message + f" The run goes without its {role} channel.")
    return signals
