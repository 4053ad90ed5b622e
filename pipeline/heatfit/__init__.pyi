# The public API, which docs/reference/python.md describes.
from .examples import copy_examples as copy_examples
from .fit.estimate import Estimate as Estimate
from .fit.formulas.correlation import Correlation as Correlation
from .fit.wilson_arrays import fit_wilson as fit_wilson
from .ingest.options import ReadOptions as ReadOptions
from .ingest.reader import read_log as read_log
from .messages import InputError as InputError
from .messages import Notice as Notice
from .physics.boiling import boiling_coefficient as boiling_coefficient
from .physics.exergy import exergy_loss as exergy_loss
from .physics.exergy import optimal_mean_difference as optimal_mean_difference
from .physics.exergy import parity_factor as parity_factor
from .physics.exergy import terminal_difference as terminal_difference
from .physics.fluids.lookup import liquid as liquid
from .physics.fluids.lookup import saturated as saturated
from .physics.rating import effectiveness as effectiveness
from .physics.rating import log_mean_difference as log_mean_difference
from .physics.rating import transfer_units as transfer_units
from .physics.three_fluid.exchanger import three_fluid as three_fluid
from .physics.three_fluid.exchanger import three_fluid_dimensionless as three_fluid_dimensionless
from .physics.vessel.heating_time import PowerOfTemperature as PowerOfTemperature
from .physics.vessel.heating_time import approximate_k as approximate_k
from .physics.vessel.heating_time import heating_time as heating_time
from .physics.vessel.heating_time import temperature_limit as temperature_limit
from .physics.vessel.heating_time import time_at_speed as time_at_speed
from .physics.vessel.heating_time import viscosity_exponent as viscosity_exponent
from .quick.inspection import inspect_log as inspect_log
from .quick.refit.table_fit import fit_table as fit_table
from .quick.transient import transient as transient
from .runner import run as run
from .studies.authoring.drafting import draft_study as draft_study
from .studies.authoring.simulation import simulate as simulate
from .studies.common.reduction import reduce_study as reduce_study

__version__: str
