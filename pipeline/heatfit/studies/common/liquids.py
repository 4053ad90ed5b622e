"""How a study file names a liquid."""

from pydantic import Field

from heatfit.ingest.folder import Folder
from heatfit.ingest.properties import read_liquid
from heatfit.ingest.signals.specs import FileSpec
from heatfit.messages import InputError
from heatfit.physics.fluids.liquid import Liquid
from heatfit.physics.fluids.names import liquid
from heatfit.schema import Section


class LiquidSpec(Section):
    fluid: str | None = None
    mass_fraction: float | None = Field(default=None, ge=0, le=1)
    properties: FileSpec | None = None

    def load(self, folder: Folder, where: str) -> Liquid:
        if (self.fluid is None) == (self.properties is None):
            raise InputError("bad_value", where, 'Give either fluid, such as "water", or properties, a table file.')
        if self.properties:
            return read_liquid(folder.table(self.properties))
        try:
            return liquid(self.fluid or "", self.mass_fraction)
        except InputError as error:
            raise error.within(where) from None
