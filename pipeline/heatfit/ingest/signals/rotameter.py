"""A rotameter that meters another fluid than the one it was calibrated with."""

from heatfit.ingest.signals.signal import Signal
from heatfit.ingest.signals.specs import ChannelSpec
from heatfit.messages import InputError
from heatfit.physics.rotameter import mass_flow_factor
from heatfit.units import dimensions as dim


def density_correction(spec: ChannelSpec, by_volume: bool, stream_density: float) -> float:
    """The factor on the indicated flow; 1 unless the channel states its calibration's density."""
    if not (spec.calibration_density and spec.float_density):
        return 1.0
    density, calibrated = spec.density.value if spec.density else stream_density, spec.calibration_density.value
    if spec.float_density.value <= max(density, calibrated):
        raise InputError(
            "bad_value", "float_density", "The float must be denser than both fluids. Check the densities."
        )
    return float(mass_flow_factor(density, calibrated, spec.float_density.value)) * (calibrated / density) ** by_volume


def corrected_flow(flow: Signal, spec: ChannelSpec, stream_density: float) -> Signal:
    factor = density_correction(spec, flow.dimension == dim.VOLUME_FLOW, stream_density)
    return flow.converted(lambda values: factor * values, flow.dimension)
