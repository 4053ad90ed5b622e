"""How well a size or a property is usually known, for a study that does not say.

All are relative standard uncertainties. They enter the corrected results alone, and move no value.
"""

from heatfit.studies.common.stated_inputs import NamedQuantity
from heatfit.units import Quantity

SIZES = {
    "batch mass": 0.01,  # a sight glass or a measuring cylinder, and what stays in the hose
    "area": 0.015,  # a level that is read to 2 % of the depth
    "vessel diameter": 0.005,
    "tube diameter": 0.005,
    "tube length": 0.015,
    "impeller diameter": 0.01,
    "wall thickness": 0.03,
    "wall conductivity": 0.1,  # alloys of one name differ by this much
    "lining resistance": 0.15,
    "wall sensor depth": 0.1,
}
SENSOR_DEPTH = 0.25  # of the wall's thickness, for a depth that is not stated and taken as half of it


def stated_size(name: str, quantity: Quantity, run: str = "") -> NamedQuantity:
    return NamedQuantity.stated(name, quantity, SIZES[name], run)
