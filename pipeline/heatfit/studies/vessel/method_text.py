"""The method, as a vessel report states it."""

from heatfit.report.document import Block, Formula
from heatfit.studies.vessel.energy.curves import Route
from heatfit.studies.vessel.results import VesselResult

_LINE: list[Block] = [
    "G and c are the batch's mass and heat capacity, t its temperature, T the service temperature, τ the time, F the "
    "area, and Wc′ the coolant's capacity rate. Following Vimmer, Parti and Molnár (1973), the slope of the ln-time "
    "line gives the k of the line. Its ordinate is computed as −∫dt/(T − t), which is the logarithm while T is "
    "constant and keeps the right slope when T drifts.",
    Formula("ln[(T − t)/(T − t₁)] = −kF/(Gc) · τ"),
    Formula("with a coolant that enters at T and warms up: slope = −[1 − exp(−kF/Wc′)] · Wc′/(Gc)"),
]

_BALANCE: list[Block] = [
    "The energy balance of batch, wall and probe is fitted to the readings of all runs at once, holds included. w is "
    "the temperature in the middle of the wall, C_w its heat capacity and R_w its resistance; y is the probe's "
    "reading, P the stirrer's power and L the loss to the room. α is the batch's film coefficient, and R all the "
    "resistance beyond it.",
    Formula("Gc · dt/dτ = F·(w − t)/(1/α + R_w/2) + P − L·(t − t_room)"),
    Formula("C_w · dw/dτ = F·(T − offset − w)/(R − R_w/2) − F·(w − t)/(1/α + R_w/2)"),
    Formula("lag · dy/dτ = t − y,   k = 1/(1/α + R)"),
    "What the study states of the loss, the lag, the offsets and the wall is the starting point of the fit. What it "
    "does not state may lie anywhere in the range that is usual for such rigs. R may change with the temperature, and "
    "each run has its own factor on α.",
]

_UNCORRECTED: list[Block] = [
    "No correction is made for a heat loss, the probe's lag or an offset between sensors, and k is that of the line. "
    "α is fitted to the readings in the windows, with the heat that the wall stores allowed for where it is stated.",
]

_ROUTES: dict[Route, list[Block]] = {
    Route.WALL: [
        "The wall sensors' temperature t* gives the inner wall temperature and α; q is the flux into the batch, and R* "
        "the wall's resistance from its inner face to the sensors.",
        Formula("t_wall = t* − q·R*,   α = q/(t_wall − t)"),
    ],
    Route.WILSON: [
        "Without wall sensors, α is the part of the resistance that changes with the speed, as in Wilson's plot. There "
        "is one R for heating and one for cooling, which may follow the condensate load and the coolant flow.",
        Formula("1/k = 1/α + R"),
    ],
    Route.STATED: [
        "α is what 1/k leaves after the stated wall and the outer film, which for steam is Nusselt's. The interval "
        "does not cover an error of that theory.",
        Formula("1/α = 1/k − R_wall − 1/α_outer"),
    ],
}


def method_blocks(result: VesselResult) -> list[Block]:
    methods = {each.method for each in [*result.correlations.values(), *result.cross_checks.values()]}
    liquids = dict.fromkeys(f"{r.input.rig.liquid.name} ({r.input.rig.liquid.source})" for r in result.runs.values())
    return [
        *_LINE,
        *(_BALANCE if result.is_corrected else _UNCORRECTED),
        *(block for method, blocks in _ROUTES.items() if method in methods for block in blocks),
        Formula("Nu = αD/λ,   Re = d²nρ/μ,   Y = Nu/[Pr^b · (μ/μ_wall)^e] = C · Re^a"),
        "C and the free exponents are parameters of that fit. To show and check it, each window is cut into parts of "
        f"equal temperature change, and the readings of each part give one point. Properties: {'; '.join(liquids)}.",
    ]
