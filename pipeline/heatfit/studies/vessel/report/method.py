"""The method as a vessel report states it, and the meaning of its symbols."""

from heatfit.report.document import Block, Equation
from heatfit.report.symbols import Symbol
from heatfit.sentences import say
from heatfit.studies.common.symbols import BATCH, GROUPS, TRANSFER
from heatfit.studies.vessel.energy_balance.grid import Route
from heatfit.studies.vessel.results import VesselResult
from heatfit.studies.vessel.uncorrected.ln_time_line import LineEstimate
from heatfit.studies.vessel.uncorrected.metered_heat import MeteredEstimate
from heatfit.studies.vessel.uncorrected.steady_point import SteadyEstimate

_LINE: list[Block] = [
    say(
        "`G` and `c` are the batch's mass and heat capacity, `t` its temperature, `T` the service temperature, `τ` "
        "the time, `F` the area, and `Wc′` the coolant's capacity rate. Following Vimmer, Parti and Molnár (1973), "
        "the slope of the ln-time line gives the uncorrected `k`. Its ordinate is computed as `−∫dt/(T − t)`, "
        "which is the logarithm while `T` is constant and keeps the right slope when `T` drifts."
    ),
    Equation("ln[(T − t)/(T − t₁)] = −kF/(Gc) · τ"),
    Equation(say("with a coolant that enters at `T` and warms up: slope = `−[1 − exp(−kF/Wc′)] · Wc′/(Gc)`")),
]

_BALANCE: list[Block] = [
    say(
        "The energy balance of batch, wall and probe is fitted to the readings of all runs at once, holds "
        "included. `w` is the temperature in the middle of the wall, `C_w` its heat capacity and `R_w` its "
        "resistance; `y` is the probe's reading, `P` the stirrer's power and `L` the loss to the room. `α` is the "
        "batch's film coefficient, and `R` all the resistance beyond it."
    ),
    Equation("Gc · dt/dτ = F·(w − t)/(1/α + R_w/2) + P − L·(t − t_room)"),
    Equation("C_w · dw/dτ = F·(T − offset − w)/(R − R_w/2) − F·(w − t)/(1/α + R_w/2)"),
    Equation("lag · dy/dτ = t − y,   k = 1/(1/α + R)"),
    say(
        "What the study states of the loss, the lag, the offsets and the wall is the starting point of the fit. "
        "What it does not state may lie anywhere in the range that is usual for such rigs. `R` may change with the "
        "temperature and the flux, and the lag with the speed. Each run has its own factor on `α`, its own loss "
        "and room, and its own delay between the readings of batch and service. Without baffles, `F` grows with "
        "the Froude number as a vortex rises."
    ),
]

_UNCORRECTED: list[Block] = [
    say(
        "No correction is made for a heat loss, the probe's lag or an offset between sensors, and `k` is the "
        "uncorrected one. `α` is fitted to the readings in the windows, with the heat that the wall stores allowed for "
        "where it is stated."
    ),
]

_ROUTES: dict[Route, list[Block]] = {
    Route.WALL: [
        say(
            "The wall sensors' temperature `t*` gives the inner wall temperature and `α`; `q` is the flux into the "
            "batch, and `R*` the wall's resistance from its inner face to the sensors."
        ),
        Equation("t_wall = t* − q·R*,   α = q/(t_wall − t)"),
    ],
    Route.WILSON: [
        say(
            "Without wall sensors, `1/α` is the part of the resistance `1/k` that changes with the speed, as in "
            "Wilson's plot. There is one `R` for heating and one for cooling, which may follow the condensate "
            "load and the coolant flow."
        ),
        Equation("1/k = 1/α + R"),
    ],
    Route.STATED: [
        say(
            "`α` is what `1/k` leaves after the stated wall and the outer film, which for steam is Nusselt's. The "
            "interval does not cover an error of that theory."
        ),
        Equation("1/α = 1/k − R_wall − 1/α_outer"),
    ],
}


_METERED: list[Block] = [
    say(
        "A heater, a feed or a second coil gives the metered heat `Q` to the batch, whose heat capacity is `Gc` "
        "and whose temperature is `t`. `T` is the service's temperature, `F` the area and `τ` the time. The "
        "uncorrected `k` is the slope of the heat balance over the whole window, with a straight baseline under a "
        "heater's pulse. In the energy balance, `Q` is added to `P`."
    ),
    Equation("∫Gc·dt − ∫Q·dτ = kF · ∫(T − t)·dτ"),
]

_STEADY: list[Block] = [
    say(
        "At a steady point nothing is stored. `t` is the batch's temperature, `T` the service's, `F` the area and "
        "`Wc′` the coolant's capacity rate. The heat flow is that which the coolant takes up, or else the metered "
        "heat `Q` of a feed, a heater or a second coil. Each point enters the energy balance of all runs as its "
        "state of rest."
    ),
    Equation("kF = Wc′ · ln[(t − T_in)/(t − T_out)],   or   kF = Q/(t − T)"),
]

_THINNING: list[Block] = [
    say(
        "The liquid is shear-thinning, with the flow index `m`. `Re` and `Pr` hold its apparent viscosity at the "
        "mean shear rate `k_s·n`, after Metzner and Otto (1957); `μ₀` is its viscosity at the stated shear rate "
        "`γ₀`."
    ),
    Equation("μ = μ₀ · (k_s·n/γ₀)^(m − 1)"),
]


def _correlation_blocks(result: VesselResult) -> list[Block]:
    is_thinning = any(run.input.rig.batch.flow_index for run in result.runs.values())
    length = "d_tube" if result.study.has_tube_in_nusselt else "D"
    return [
        Equation(f"Nu = α·{length}/λ,   Re = d²nρ/μ,   Y = Nu/[Pr^b · (μ/μ_wall)^e] = C · Re^a"),
        *(_THINNING if is_thinning else []),
        "C and the free exponents are parameters of that fit. To show and check it, the window of each ln-time line is "
        "cut into parts of equal temperature change, and the readings of each part give one point. Any other run gives "
        "one point.",
    ]


def method_blocks(result: VesselResult) -> list[Block]:
    fitted = [*result.correlations.values(), *result.cross_checks.values(), *result.wilson_lines.values()]
    methods, runs = {each.method for each in fitted}, result.runs.values()
    kinds = {type(run.uncorrected) for run in runs}
    liquids = dict.fromkeys(f"{run.input.rig.liquid.name} ({run.input.rig.liquid.source})" for run in runs)
    by_kind = {LineEstimate: _LINE, MeteredEstimate: _METERED, SteadyEstimate: _STEADY}
    return [
        *(block for kind, blocks in by_kind.items() if kind in kinds for block in blocks),
        *(_BALANCE if result.is_corrected else _UNCORRECTED),
        *(block for method, blocks in _ROUTES.items() if method in methods for block in blocks),
        *(_correlation_blocks(result) if result.correlations else []),
        f"Properties: {'; '.join(liquids)}.",
    ]


SYMBOLS = (
    *TRANSFER,
    Symbol("UA", "overall heat-transfer coefficient times area"),
    *BATCH,
    Symbol("t₁", "temperature of the batch at the start of the window", "T₁"),
    Symbol("t_wall", "temperature of the wall's inner face", "T_wall"),
    Symbol("t*", "temperature at the wall sensors", "T*"),
    Symbol("t_room", "temperature of the room", "T_room"),
    Symbol("T_in", "inlet temperature of the coolant"),
    Symbol("T_out", "outlet temperature of the coolant"),
    Symbol("w", "temperature in the middle of the wall"),
    Symbol("y", "reading of the batch's probe"),
    *GROUPS,
    Symbol("Y", "Nusselt number divided by the factors for the Prandtl number and the viscosity ratio"),
    Symbol("C", "constant of the correlation"),
    Symbol("a", "exponent of the Reynolds number"),
    Symbol("b", "exponent of the Prandtl number"),
    Symbol("e", "exponent of the viscosity ratio"),
    Symbol("V", "viscosity ratio: in the batch over at the wall"),
    Symbol("μ_wall", "dynamic viscosity at the wall's temperature"),
    Symbol("ρ", "density"),
    Symbol("n", "speed of the stirrer"),
    Symbol("n_min", "lowest speed of the series"),
    Symbol("d", "diameter of the stirrer"),
    Symbol("D", "diameter of the vessel"),
    Symbol("d_tube", "diameter of the coil's tube"),
    Symbol("q", "heat flux into the batch"),
    Symbol("Q", "metered heat flow into the batch"),
    Symbol("P", "power of the stirrer"),
    Symbol("L", "heat loss to the room, per degree"),
    Symbol("R", "thermal resistance beyond the batch's film, of a unit of area"),
    Symbol("R_w", "thermal resistance of the wall"),
    Symbol("R_wall", "stated thermal resistance of the wall"),
    Symbol("R*", "thermal resistance from the wall's inner face to its sensors"),
    Symbol("C_w", "heat capacity of the wall"),
    Symbol("m", "flow index of a shear-thinning liquid"),
    Symbol("k_s", "Metzner and Otto's constant: mean shear rate over speed"),
    Symbol("γ₀", "stated shear rate"),
    Symbol("μ₀", "viscosity at the stated shear rate"),
)
