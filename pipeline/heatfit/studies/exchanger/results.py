"""A reduced exchanger study, and its fields in results.json."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from heatfit.studies.common.budgets import covers_scatter_only
from heatfit.studies.exchanger.correlation.conductances import ConductanceFit
from heatfit.studies.exchanger.correlation.tube_film import TubeFilm
from heatfit.studies.exchanger.correlation.wilson import Wilson
from heatfit.studies.exchanger.inputs.media import Medium
from heatfit.studies.exchanger.inputs.schema import ExchangerStudy
from heatfit.studies.exchanger.points.films import condensate_films, film_key
from heatfit.studies.exchanger.points.from_logs import RunLog
from heatfit.studies.exchanger.points.operating_point import OperatingPoint

_RESULTS = ("duty", "heat_balance", "mean_difference", "kF", "k", "effectiveness", "NTU")


@dataclass(frozen=True)
class ExchangerResult:
    study: ExchangerStudy
    media: Mapping[str, Medium]
    points: Sequence[OperatingPoint]
    logs: Sequence[RunLog]
    wilson: Wilson | None = None
    film: TubeFilm | None = None
    conductances: ConductanceFit | None = None

    @property
    def has_better_resistance(self) -> bool:
        """The tube's fit has an R of its own, which allows for the changing properties that Wilson's fit ignores."""
        return bool(self.film and self.film.resistance)

    @property
    def wilson_resistance_symbol(self) -> str:
        return "R₀" if self.has_better_resistance else "R"


def _stream_data(point: OperatingPoint, name: str, study: ExchangerStudy) -> dict[str, Any]:
    state = point.streams[name]
    data = {"inlet": state.inlet, "outlet": state.outlet, "flow": state.flow, "duty": point.duties.get(name)}
    films = {"wall": state.wall, "alpha": point.results.get(film_key(name))}
    return data | films | {"alpha_nusselt": condensate_films(name, state, study) or None}


def _point_data(point: OperatingPoint, study: ExchangerStudy) -> dict[str, Any]:
    setting = point.setting
    streams = {name: _stream_data(point, name, study) for name in point.streams}
    described = {"id": setting.id, "arrangement": setting.arrangement, "window_s": setting.window}
    return (
        described
        | {"settled": setting.is_steady, "left_out": point.left_out and point.left_out.value, "streams": streams}
        | {key: point.results.get(key) for key in _RESULTS}
    )


def _wilson_data(wilson: Wilson) -> dict[str, Any]:
    regimes = {name: regime and regime.value for name, regime in wilson.model.regimes.items()}
    return {
        "resistance": wilson.resistance,
        "streams": {
            name: {"coefficient": side.coefficient, "exponent": side.exponent, "regime": regimes[name]}
            for name, side in wilson.sides.items()
        },
        "points": len(wilson.points),
        "scatter": wilson.scatter,
        "scatter_only": covers_scatter_only([wilson.resistance]),
    }


def _film_data(film: TubeFilm) -> dict[str, Any]:
    reynolds, prandtl = film.reynolds[film.is_fitted], film.prandtl[film.is_fitted]
    return {
        **film.constants,
        "Re_range": [reynolds.min(), reynolds.max()],
        "Pr_range": [prandtl.min(), prandtl.max()],
        "resistance": film.resistance,
        "over_published": film.ratios(),
        "regime": film.regime.value,
        "method": "wall" if film.is_from_wall else "wilson",
    }


def exchanger_data(result: ExchangerResult) -> dict[str, Any]:
    surfaces = result.conductances.surfaces if result.conductances else {}
    return {
        "points": [_point_data(point, result.study) for point in result.points],
        "wilson": result.wilson and _wilson_data(result.wilson),
        "nusselt": result.film and _film_data(result.film),
        "conductances": [{"between": pair, "kF": estimate} for pair, estimate in surfaces.items()],
    }
