"""A series' fluid: its known properties, overridden by the user's table and constants."""

from dataclasses import replace

from heatfit.campaign.context import StudyContext
from heatfit.ingest.saturation_table import read_saturated
from heatfit.messages import InputError
from heatfit.physics.fluids.coolprop import KELVIN
from heatfit.physics.fluids.saturation import SaturatedFluid, saturated
from heatfit.studies.boiling.inputs.schema import BoilingSeries


def load_fluid(name: str, spec: BoilingSeries, context: StudyContext) -> SaturatedFluid:
    try:
        fluid = saturated(spec.fluid)
    except InputError as error:
        fluid = SaturatedFluid(spec.fluid, "" if spec.properties else "none known")
        if not spec.properties:
            context.warn(error.code, context.file.place("series", name, "fluid"), error.message)
    if spec.properties:
        fluid = read_saturated(context.folder.table(spec.properties), fluid)
    context.warnings += [notice.within(f"series {name}") for notice in fluid.doubts]
    constants = ("critical_pressure", "critical_temperature", "molar_mass")
    stated = {key: value for key, value in spec.inputs.items() if key in constants}
    if "critical_temperature" in stated:
        stated["critical_temperature"] += KELVIN
    return replace(fluid, constants={**fluid.constants, **stated})
