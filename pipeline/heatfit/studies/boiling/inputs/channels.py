"""The channels of a boiling rig, which of them a run needs, and how its sensors are screened."""

from functools import partial

from heatfit.campaign.channels import Channel, Channels, Needs
from heatfit.campaign.finding.settings import implied_series
from heatfit.campaign.plan import Plan
from heatfit.campaign.runs import overridden
from heatfit.campaign.screening import Screening
from heatfit.studies.boiling.inputs.schema import BoilingRun, BoilingStudy
from heatfit.units import dimensions as dim

DIMENSIONS = {
    "voltage": dim.VOLTAGE,
    "current": dim.CURRENT,
    "power": dim.POWER,
    "flux": dim.HEAT_FLUX,
    "wall": dim.TEMPERATURE,
    "superheat": dim.TEMPERATURE_DIFFERENCE,
    "alpha": dim.COEFFICIENT,
    "saturation": dim.TEMPERATURE,
    "pressure": dim.PRESSURE,
}

SURFACE_ROLES, STATE_ROLES = ("wall", "superheat", "alpha"), ("saturation", "pressure")


def has_rod(study: BoilingStudy) -> bool:
    return study.heater is not None and study.heater.type == "rod"


def boiling_channels(study: BoilingStudy, run: BoilingRun | None = None) -> Channels:
    specs = overridden(study.channels, run.channels if run else None)
    return {role: Channel(spec, (DIMENSIONS[role],), ("channels", role)) for role, spec in specs if spec}


def _needs(channels: Channels) -> Needs:
    """Without a power or a flux, the voltage and the current are both needed."""
    whole = [role for role in ("power", "flux") if role in channels]
    electric = [[role, *whole] for role in ("voltage", "current") if role in channels]
    return [SURFACE_ROLES, STATE_ROLES, *(electric or filter(None, [whole]))]


def screening(study: BoilingStudy) -> Screening:
    """A rod's sensors differ by design, and each has its depth, so they are not redundant."""
    if has_rod(study):
        return Screening({"saturation": None}, moving=("wall",), keep=("wall",))
    return Screening({"saturation": None, "wall": "saturation"}, moving=("wall",))


def boiling_plan(study: BoilingStudy) -> Plan[BoilingRun]:
    return Plan(
        BoilingRun,
        partial(boiling_channels, study),
        _needs,
        screening(study),
        ("wall",),
        implied=implied_series(study.series),
    )
