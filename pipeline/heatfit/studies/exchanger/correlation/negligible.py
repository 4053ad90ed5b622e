"""Whether all resistance but one film is negligible, as it is where steam heats air."""

from contextlib import suppress
from dataclasses import replace

from heatfit.campaign.context import StudyContext
from heatfit.fit.propagate import Perturbation, Varied
from heatfit.messages import InputError
from heatfit.sentences import say
from heatfit.studies.exchanger.correlation.model import Alternative, WilsonModel
from heatfit.studies.exchanger.correlation.regimes import TURBULENT_EXPONENT, Regime
from heatfit.studies.exchanger.correlation.wilson import fit_flows
from heatfit.studies.exchanger.inputs.areas import inner_area
from heatfit.studies.exchanger.inputs.schema import ExchangerStudy

_STEAM_AND_WALL = 1 / 6000 + 0.0025 / 15  # m² K/W at most: a thick film of condensate, and 2.5 mm of stainless steel
_NEGLIGIBLE = 0.2  # the share of 1/kF up to which that bound is no wider than the interval of a Wilson plot's R
_AGAINST_GAS = 0.1  # the share of 1/kF that is allowed for where the area is not known


def _sure_resistance(model: WilsonModel) -> float:
    """The R of the ordinary Wilson fit if that is clearly above zero, and otherwise 0.

    Outside turbulent flow the exponent is too uncertain for the fit to show it.
    """
    if set(model.regimes.values()) <= {Regime.TURBULENT, None}:
        with suppress(InputError):
            found = fit_flows(model).resistance
            return found.value if found.ci95[0] > 0 else 0.0
    return 0.0


def neglecting_steam(model: WilsonModel, study: ExchangerStudy, is_gas: bool, context: StudyContext) -> WilsonModel:
    """R is set to zero where steam and a metal wall can only be a small part of 1/kF. The intervals allow for it.

    A tube's area shows that. Without one it is assumed for a gas, unless the points show an R, as behind fins.
    """
    (name, power), *others = model.powers.items()
    is_left_open = study.fit.resistance is None and not (power and study.fit.states_exponent(name))
    if others or study.streams[name].is_steam or not (study.has_steam and is_left_open):
        return model
    least = min(1 / point.results["kF"].value for point in model.points)
    tube = study.exchanger.tube
    bound = _STEAM_AND_WALL / inner_area(tube, Perturbation()) if tube else _AGAINST_GAS * least
    if bound > _NEGLIGIBLE * least or not (tube or is_gas):
        return model
    shown = _sure_resistance(replace(model, powers={name: power or TURBULENT_EXPONENT}))
    if shown > bound and not tube:
        return model
    message = say(
        "The steam's film and a clean metal wall make up at most {percent:.0f} % of `1/kF`, so `R` was taken as zero "
        "and the film of {name} was fitted directly.",
        percent=100 * bound / least,
        name=name,
    )
    if not tube:
        message = say("Against a gas, steam and a bare metal wall hardly resist, so `R` was taken as zero.")
    if shown > bound:
        message += say(
            " But the points would also fit an `R` of {percent:.0f} %, as of glass, dirt or air in the steam.",
            percent=100 * shown / least,
        )
        bound = shown
    message += say(
        ' The intervals allow for up to {bound:2s K/W}. Under [fit], state it as resistance = "0 K/W" or another '
        'value, or write "free".',
        bound=bound,
    )
    context.warn("resistance_neglected", "Wilson fit", message)
    return replace(model.with_known(Varied(0.0, {}), study), alternatives=[Alternative(resistance=bound)])
