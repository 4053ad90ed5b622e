"""Every prior of the energy balance. tools/make_prior_table.py copies them to docs/methods/energy-balance.md.

A default is centred on an ideal rig, so that it moves no result by itself. It is wide enough for a real rig, so that
whatever the readings leave open is in the interval.
"""

import math
from dataclasses import dataclass

from heatfit.fit.clustered import BETWEEN_RUNS, WITHIN_RUNS
from heatfit.fit.curves.problem import Parameter, Role, Settings
from heatfit.fit.curves.problem import VarianceComponent as Variance
from heatfit.fit.propagate import CommonDefault, Undeclared
from heatfit.segment.events import USUAL_ROOM
from heatfit.sentences import say
from heatfit.studies.common.budgets import COOLANT_PATH, MODEL


@dataclass(frozen=True)
class Prior:
    """A normal distribution with the mean `expected` and the standard deviation `spread`, cut off at its bounds."""

    title: str
    """It also says what the numbers are counted in."""
    expected: float
    spread: float
    source: str = ""
    """The name under which it appears in a budget."""
    low: float = -math.inf
    high: float = math.inf
    role: Role = Role.FITTED

    def parameter(self, name: str, acts_on: Settings, scale: float = 1.0) -> Parameter:
        """`scale` is the size, in this study, of what the prior is counted in."""
        expected, spread, low, high = (scale * each for each in (self.expected, self.spread, self.low, self.high))
        return Parameter(name, self.source, acts_on, expected, spread, low, high, self.role)


_CARRIED = Role.CARRIED
_CANDIDATE = Role.CANDIDATE
_FILM = f"{MODEL} of the batch's film"
_OUTER = f"{MODEL} of the outer resistance"
_INSERTS = CommonDefault("heat capacity of the inserts")
_BATH = CommonDefault("bath logged in place of the jacket")
_DEPTH = Undeclared.of("wall up to its sensors")
_SURROUNDINGS = "loss and room of each run"

# Heat that is lost, stored or added
LOSS = Prior("Each of the losses L and L′, in W/K for each m² of F", 0, 14, "heat loss", low=0)
LARGEST_LOSS_SHARE = 0.1  # The spread of the loss is at most this share of kF.
LOSS_SHARE = 0.03  # Where F is not known, it is this share of kF.
ROOM = Prior("The room, in °C", USUAL_ROOM, 5, "room temperature")
WALL = Prior("C_w, in J/K for each m² of F, as of 4 mm of steel", 0, 15e3, "wall heat capacity", low=0)
LARGEST_WALL_SHARE = 0.15  # The spread of C_w is at most this share of Gc, since a small batch has a thin wall.
WALL_SHARE = 0.05  # Where F is not known, it is this share of Gc.
METAL_CAPACITY = 3.7e6  # With a stated thickness, a metal wall holds this many J/(m³ K).
GLASS_CAPACITY = 1.9e6  # A wall of glass or plastic holds this many.
METAL_CONDUCTIVITY = 5  # A wall that conducts less than this many W/(m K) is glass or plastic.
MATERIAL_SPREAD = 0.3  # This is the relative uncertainty of either heat capacity.
INSERTS = Prior("C_i, as a share of Gc", 0, 0.02, _INSERTS, low=0, role=_CARRIED)
POWER_NUMBER = Prior("The stirrer's turbulent Po", 0, 2, "stirrer power", low=0)
LAMINAR_POWER = Prior("The stirrer's laminar A", 0, 150, "stirrer power", low=0)
VORTEX = Prior("The factor on the usual vortex, with baffled = false", 1, 0.6, "area that a vortex wets", low=0)
POSSIBLE_VORTEX = Prior("The same, if baffled is left out", 0, 1, VORTEX.source, low=0, role=_CARRIED)
COIL = Prior("An unmetered coil's conductance, over its first guess", 1, 3, "coil conductance", low=1e-3)
COIL_FILM = Prior("The share of that coil's resistance that follows α", 0.5, 0.3, COIL.source, low=0, high=1)

# The service
BATH = Prior("R_s as a share of 1/k; twice this with bath_logged = true", 0, 0.03, _BATH, low=0, role=_CARRIED)
HOSE_LOSS = Prior("The share h that the hoses lose", 0, 0.01, "heat loss of the hoses")
STEAM_SAG = Prior("The sag of unlogged steam, over the largest driving force", 0, 0.05, "sag of the steam", low=0)

# The thermometers
OFFSET = Prior("Each offset, in its standard uncertainties (0.5 K unless stated)", 0, 1)
LAG = Prior("The probe's lag, in s", 0, 30, "probe lag", low=0)
LONGEST_LAG = 0.5  # The lag is at most this share of the shortest time constant, and its spread at most half of that.
LAG_EXPONENT = Prior("The power of the speed in the lag; that in the probe's film is 0.6", 0, 0.3, LAG.source)
DELAY = Prior("The delay between batch and service, in s", 0, 10, "delay between batch and service")
DELAY_SLOPE = Prior("Its change with ln n, in time constants", 0, 0.02, "delay that follows the speed")
WALL_LAG = Prior("The lag of the wall's thermometers, in s", 0, 3, "lag of the wall's thermometer", low=0)
WALL_DEPTH = Prior("The relative error of R*, in its uncertainties", 0, 1, _DEPTH, role=_CARRIED)

# The batch's film
FILM_RESISTANCE = Prior("1/α over its first guess", 1, 2, _FILM, low=1e-3)
FREE_A = Prior("A free a; the published ones lie between 0.5 and 0.8", 2 / 3, 0.15, _FILM)
FREE_B = Prior("A free b", 1 / 3, 0.4, _FILM)
FREE_E = Prior("A free e", 0.14, 0.4, _FILM)
ASSUMED_A = Prior("An a that the readings do not determine", 2 / 3, 0.05, "assumed a", role=_CARRIED)
ASSUMED_B = Prior("A b that is left out; the published ones are 1/4 to 0.4", 1 / 3, 0.03, "assumed b", role=_CARRIED)
ASSUMED_E = Prior("An e that is left out; the published ones are 0 to 1/4", 0.14, 0.06, "assumed e")
FILM_TREND = Prior("The change of ln α over 30 K, for errors in the properties", 0, 0.02, _FILM)
FILM_BEND = Prior("The bend of ln α over 30 K", 0, 0.005, _FILM)
UNSTIRRED_TREND = Prior("That change in an unstirred run", 0, 0.3, _FILM)
UNSTIRRED_BEND = Prior("That bend in an unstirred run", 0, 0.05, _FILM)
LONE_K = Prior("For one log alone, ln k less that of its line", 0, 2, _FILM)
LONE_TREND = Prior("For one log alone, the change of ln k over 30 K", 0, 0.3, MODEL + say(" of `k`'s trend"))

# The outer resistance
OUTER = Prior("R over its first guess, which is half of the smallest 1/k", 1, 2, _OUTER, low=1e-3)
OUTER_TREND = Prior("The change of ln R over 30 K of the batch", 0, 0.06, _OUTER)
OUTER_BEND = Prior("The bend of ln R over 30 K of the batch", 0, 0.02, _OUTER)
SERVICE_TREND = Prior("The change of ln R over 30 K of the service", 0, 0.15, _OUTER)
FREE_SHARE = Prior("The share s of free convection in R", 0, 0.3, _OUTER)
CONDENSATE_SHARE = Prior("The share of R that follows the condensate's load", 0, 0.5, _OUTER, low=0, high=1)
COOLANT_SHARE = Prior("The share of R that follows the coolant's flow", 0.5, 0.5, _OUTER, low=0, high=1)
EVEN_WALL = Prior("A jacket's wall, from following its stream (0) to even (1)", 0.5, 0.4, COOLANT_PATH, low=0, high=1)
LARGEST_INNER_SHARE = 0.9  # The stated resistance up to the middle of the wall counts for at most this share of R.

# Terms that are fitted only if the residuals call for them
LARGE_LOSS = Prior("A large loss, as a share of kF", 0, 1, LOSS.source, low=0, role=_CANDIDATE)
LARGE_LAG = Prior("A large lag, over the longest lag", 0, 0.5, LAG.source, low=0, role=_CANDIDATE)
LARGE_OFFSET = Prior("A large offset, in K", 0, 20, role=_CANDIDATE)
SOURCE = Prior("A heat source, in K of driving force", 0, 20, "heat source", low=0, role=_CANDIDATE)
EVAPORATION = Prior("Evaporation at its hottest, in K of driving force", 0, 20, "evaporation", low=0, role=_CANDIDATE)
OTHER_EXPONENT = Prior("A change of a stated b or e, which is only tested for", 0, 0.15, role=_CANDIDATE)

# Values that are stated without an uncertainty
ROUGH = 0.25  # This is the relative uncertainty of a loss, a lag, a wall, the inserts or a coil.
ROUGH_ROOM = 2  # This is that of the room, in K.

# What each run has of its own
FILM_OF_RUN = Variance("ln α", BETWEEN_RUNS, 0.015, weight=2, start=0.2)
IDEAL_FILM_OF_RUN = Variance("ln α on an ideal rig", BETWEEN_RUNS, 0.01, weight=2, start=0.2)
UNRELATED_FILM = Variance("ln α of a run outside the correlation", BETWEEN_RUNS, 0.5)
SHAPE_OF_RUN = Variance("The change and the bend of ln α over 30 K", WITHIN_RUNS, 0.003, weight=1)
IDEAL_SHAPE_OF_RUN = Variance("The change and the bend on an ideal rig", WITHIN_RUNS, 0.0005, weight=1)
OUTER_OF_RUN = Variance("ln R, which cannot be told from α", BETWEEN_RUNS, 0.002, weight=1, start=0.03)
MEASURED_OUTER_OF_RUN = Variance("ln R with wall sensors", "scatter of the outer resistance", 0.02, weight=2)
COIL_OF_RUN = Variance("The logarithm of an unmetered coil's conductance", BETWEEN_RUNS, 0.01, weight=2)
LOSS_OF_RUN = Variance("The loss, over its default spread", _SURROUNDINGS, 0.01, weight=1, start=0.1)
ROOM_OF_RUN = Variance("The room, in K", _SURROUNDINGS, 0.5, weight=1, largest=ROOM.spread)
DELAY_OF_RUN = Variance("The delay, in s", "delay of each run", 0.25, weight=1, start=3.0)
FIRST_BATCH = Variance("The first temperature less the first reading, in K", WITHIN_RUNS, 3.0)
UNSETTLED = Variance("Wall and probe at the start, from settled (0) to at rest (1)", WITHIN_RUNS, 0.7)

# The noise
NOISE = Variance("The noise of the readings, over that which the log shows", WITHIN_RUNS, 1.0)
FINEST_READING = 0.002  # A log is taken to show a noise of at least this many kelvin.
SLOW_NOISE = Variance("Noise that a bin does not average out, over the same", WITHIN_RUNS, 0.3, weight=1)
LASTING_NOISE = Variance("Noise that lasts, as a deadband's does, over the same", WITHIN_RUNS, 0.1, weight=1, start=1.0)
MEMORY = 0.25  # That noise, and the wander, last for this share of the window.
WANDER = Variance("The relative wander of a run's heat flow", WITHIN_RUNS, 0.002, weight=1, start=0.1)
IDEAL_WANDER = Variance("That wander on an ideal rig", WITHIN_RUNS, 0.0005, weight=1, start=0.1)
LEAVING_REST = Variance("Readings before the window, where a deadband draws a chord, in last digits", WITHIN_RUNS, 2.0)
TIMING = Variance("The time of a typed reading, in s", WITHIN_RUNS, 1.0, weight=2)
GRID = Variance("The error of the model's grid, over the temperature change", WITHIN_RUNS, 1e-4)
STEADY_BALANCE = Variance("The relative error of a steady point's heat flow", BETWEEN_RUNS, 0.003)

FREE_EXPONENTS = {"a": FREE_A, "b": FREE_B, "e": FREE_E}
ASSUMED_EXPONENTS = {"a": ASSUMED_A, "b": ASSUMED_B, "e": ASSUMED_E}
