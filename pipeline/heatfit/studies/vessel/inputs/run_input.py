"""One run as read: its signals, and the rig that it ran on."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial

import numpy as np

from heatfit.arrays import Limits, between
from heatfit.campaign.context import StudyContext
from heatfit.campaign.plan import RunSignals
from heatfit.campaign.runs import series_of
from heatfit.ingest.signals.meters import corrected_flow
from heatfit.ingest.signals.signal import Signal
from heatfit.messages import InputError
from heatfit.physics.fluids.liquid import Liquid
from heatfit.studies.common.stated_inputs import NamedQuantity, undeclared_property_share
from heatfit.studies.vessel.inputs.batch_constants import BatchConstants
from heatfit.studies.vessel.inputs.channels import STREAM
from heatfit.studies.vessel.inputs.condensate import Drain, read_drain
from heatfit.studies.vessel.inputs.rig import Rig
from heatfit.studies.vessel.inputs.schema import VesselRun, VesselStudy
from heatfit.studies.vessel.inputs.side_streams import COIL, COIL_FLOW, COIL_OUT, FEED, FEED_FLOW, with_pulses
from heatfit.studies.vessel.inputs.sizes import sizes_of
from heatfit.units import dimensions as dim

_BATCH_AMOUNT = {"mass", "volume", "volume_temperature"}


@dataclass(frozen=True)
class RunInput:
    id: str
    series: str
    where: str
    signals: Mapping[str, Signal]
    drain: Drain | None
    rig: Rig
    spec: VesselRun
    limits: Limits = (None, None)
    roles: tuple[str, ...] = ()
    """The channels that the study names and the run's logs have."""


def _middle_temperature(batch: Signal, limits: Limits) -> float:
    values = batch.held(batch.time[between(batch.time, limits)] if batch.is_logged else np.zeros(1)).mean()
    return float(np.quantile(values if values.size else batch.sensors[0].values, [0.05, 0.95]).mean())


def build_rig(
    run: VesselRun,
    series: str,
    study: VesselStudy,
    liquids: tuple[Liquid, Liquid],
    signals: Mapping[str, Signal],
    limits: Limits = (None, None),
) -> Rig:
    batch, (liquid, coolant) = study.batch.for_run(run.batch), liquids
    sizes = sizes_of(run, series, study, liquid, _middle_temperature(signals["batch"], limits))
    batch_constants = BatchConstants(
        mass=sizes.mass,
        cp=liquid.cp,
        area=sizes.area,
        coolant=coolant,
        flow_by_volume="coolant_flow" in signals and signals["coolant_flow"].dimension == dim.VOLUME_FLOW,
        cp_share=batch.uncertainty["cp"].value if "cp" in batch.uncertainty else 0.0,
        usual_cp_share=0.0 if "cp" in batch.uncertainty else undeclared_property_share("cp", liquid),
    )
    return Rig(
        vessel=study.vessel,
        batch=batch,
        agitator=study.series[series],
        liquid=liquid,
        sizes=sizes,
        batch_constants=batch_constants,
        speed=NamedQuantity("speed", run.speed, run.id) if run.speed else None,
        stirrer_power=NamedQuantity("stirrer power", run.stirrer_power, run.id) if run.stirrer_power else None,
        tubes=study.tubes,
        coil=None if study.tubes else study.coil,
    )


def _true_flows(run: RunSignals[VesselRun], liquid: Liquid, coolant: Liquid) -> dict[str, Signal]:
    """A rotameter is corrected for the liquid that it meters. A feed's and a coil's flow become mass flows."""
    flows = {}
    for role, inlet, fluid in (
        ("coolant_flow", STREAM, coolant),
        (FEED_FLOW, FEED, liquid),
        (COIL_FLOW, COIL, coolant),
    ):
        if role in run.signals and inlet in run.signals:
            temperatures = np.concatenate([sensor.values for sensor in run.signals[inlet].sensors])
            density = float(fluid.density(float(np.median(temperatures))))
            flows[role] = corrected_flow(run.signals[role], run.channels[role].spec, density)
            if inlet != STREAM and flows[role].dimension == dim.VOLUME_FLOW:
                flows[role] = flows[role].converted(partial(np.multiply, density), dim.MASS_FLOW)
    return flows


def _require_whole_streams(signals: Mapping[str, Signal]) -> None:
    if (FEED in signals) != (FEED_FLOW in signals):
        message = 'A feed needs feed_temperature and feed_flow. For a run without feed, give feed_flow = "0 kg/s".'
        raise InputError("missing_key", "[channels]", message)
    if COIL not in signals and {COIL_OUT, COIL_FLOW} & set(signals):
        raise InputError("missing_key", "[channels]", "A coil beside the jacket needs coil_in. Name its column.")


def run_input(
    run: RunSignals[VesselRun], study: VesselStudy, liquids: tuple[Liquid, Liquid], context: StudyContext
) -> RunInput:
    spec, (liquid, coolant) = run.spec, liquids
    if "batch" not in run.signals:
        message = "No reading of the batch is left. Check its sensors and the exclusions."
        raise InputError("no_readings", run.where, message)
    _require_whole_streams(run.signals)
    series = series_of(spec.series, list(study.series), context)
    if spec.batch and spec.batch.model_fields_set - _BATCH_AMOUNT:
        liquid = study.batch.for_run(spec.batch).load(context.folder, context.file.path.name)
    signals = with_pulses(run) | _true_flows(run, liquid, coolant)
    drain = read_drain(run, context.file.place("channels", "condensate"))
    rig = build_rig(spec, series, study, (liquid, coolant), signals, run.limits)
    return RunInput(run.id, series, run.where, signals, drain, rig, spec, run.limits, tuple(run.channels))
