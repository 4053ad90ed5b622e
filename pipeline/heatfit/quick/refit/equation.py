"""A correlation with its constants written in, as plain text: the names in it are the user's."""

import math
import re

from heatfit.fit.estimate import Estimate
from heatfit.fit.formulas.correlation import Correlation

_TOKEN = re.compile(r"`(?P<quoted>(?:[^`]|``)+)`|(?<![\w.])(?P<name>[^\W\d]\w*)|(?P<power>\s*\*\*\s*)|\s*\*\s*")
_FEWEST_DIGITS, _MOST_DIGITS = 4, 6


def _number(constant: Estimate) -> str:
    """With enough digits for a reader to compute the curve from it."""
    known = math.log10(abs(constant.value) / constant.u) if constant.value and 0 < constant.u < math.inf else 0
    text = f"{constant.value:.{min(max(math.ceil(known) + 1, _FEWEST_DIGITS), _MOST_DIGITS)}g}"
    return f"({text})" if constant.value < 0 else text


def equation(correlation: Correlation) -> str:
    constants = correlation.parameters

    def shown(token: re.Match[str]) -> str:
        if token["quoted"]:
            return f"({token['quoted'].replace('``', '`')})"
        if name := token["name"]:
            return _number(constants[name]) if name in constants else name
        return "^" if token["power"] else "·"

    return f"{correlation.y} = {_TOKEN.sub(shown, correlation.formula.removesuffix(' * 1**1'))}"
