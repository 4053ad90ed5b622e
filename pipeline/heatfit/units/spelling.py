"""Units as engineers spell them, turned into the names that pint knows.

Only the words listed here are units, so that "C" is never a coulomb and "(ambiente)" is no unit at all.
Whatever follows a slash is in the denominator: "W/m2K" and "W/m2/K" are both W/(m² K).
"""

import re
import unicodedata
from functools import lru_cache
from typing import Literal

from heatfit.units.scale import split_power

Reference = Literal["gauge", "absolute"]
Factors = tuple[tuple[str, int], ...]

SPELLINGS = {
    "degree_Celsius": "°C C celsius centigrade",
    "degree_Fahrenheit": "°F F fahrenheit",
    "degree_Rankine": "°R rankine",
    "kelvin": "K °K kelvin grd",
    "millikelvin": "mK",
    "second": "s sec secs second seconds sek",
    "millisecond": "ms msec millis millisecond milliseconds",
    "microsecond": "μs us micros",
    "minute": "min mins minute minutes",
    "hour": "h hr hrs hour hours std",
    "day": "d day days",
    "meter": "m meter metre meters metres",
    "kilometer": "km",
    "mile": "mile miles",
    "decimeter": "dm",
    "centimeter": "cm",
    "millimeter": "mm",
    "micrometer": "μm um micron microns",
    "inch": 'in inch inches "',
    "foot": "ft foot feet",
    "liter": "L l liter litre liters litres ltr",
    "milliliter": "mL ml cc ccm",
    "gallon": "gal gallon gallons",
    "kilogram": "kg",
    "gram": "g gram grams",
    "metric_ton": "t tonne tonnes",
    "pound": "lb lbs lbm pound pounds",
    "ounce": "oz",
    "force_kilogram": "kp kgf",
    "force_pound": "lbf",
    "newton": "N",
    "millinewton": "mN",
    "kilonewton": "kN",
    "dyne": "dyn",
    "pascal": "Pa",
    "millipascal": "mPa",
    "micropascal": "μPa uPa",
    "hectopascal": "hPa",
    "kilopascal": "kPa",
    "megapascal": "MPa Mpa MPA",
    "bar": "bar",
    "millibar": "mbar",
    "atmosphere": "atm",
    "technical_atmosphere": "at",
    "psi": "psi",
    "torr": "Torr",
    "mmHg": "mmHg",
    "inHg": "inHg",
    "water_column": "WaterColumn",  # `_plain` writes this for the H2O of mmH2O
    "poise": "P poise",
    "centipoise": "cP centipoise",
    "stokes": "St",
    "centistokes": "cSt",
    "joule": "J",
    "kilojoule": "kJ",
    "megajoule": "MJ",
    "cal_it": "cal",
    "kcal_it": "kcal",
    "Btu_it": "Btu",
    "kBtu_it": "kBtu",
    "watt": "W watt watts",
    "milliwatt": "mW",
    "kilowatt": "kW",
    "megawatt": "MW",
    "horsepower": "hp",
    "volt": "V volt volts VDC VAC",
    "millivolt": "mV millivolt millivolts",
    "microvolt": "μV uV",
    "ampere": "A amp amps ampere ADC",
    "milliampere": "mA",
    "hertz": "Hz",
    "percent": "% percent",
    "dimensionless": "1 rev revs U",  # a revolution counts as one, where pint would count 2π
    "radian_of_turn": "rad",
}
_PINT_NAME = {word: name for name, words in SPELLINGS.items() for word in words.split()}
# Case is forgiven, except where it is all that tells milli from mega.
_PINT_NAME_ANY_CASE = {
    word.casefold(): name
    for word, name in _PINT_NAME.items()
    if word.casefold() not in {"mpa", "mw", "mj", "mn", "mk", "t", "p", "n", "u", "d", "a", "st", "at"}
}
# Below a slash these are products: none of our dimensions is measured per millikelvin, millisecond or pound-force.
_PRODUCTS_BELOW = {
    "mk": ["meter", "kelvin"],
    "ms": ["meter", "second"],
    "msec": ["meter", "second"],
    "lbf": ["pound", "degree_Fahrenheit"],
}
_GLUED_HEADS = ("kcal", "mPa", "kg", "lbm", "lb", "ft", "hr", "cm", "Pa", "kW", "m", "h", "W", "g", "K", "°C", "°F")
_SHORTHANDS = {
    "rpm": "1/min",
    "r/min": "1/min",
    "upm": "1/min",
    "rps": "1/s",
    "mph": "mile/h",
    "kph": "km/h",
    "kmh": "km/h",
    "mps": "m/s",
    "fpm": "ft/min",
    "lpm": "L/min",
    "lph": "L/h",
    "lps": "L/s",
    "gpm": "gal/min",
    "gph": "gal/h",
    "cfm": "ft3/min",
    "pph": "lb/h",
    "cps": "cP",
    "kg/cm2": "kp/cm2",
    "lb/in2": "psi",
}
_PRESSURE = re.compile(
    r"(?P<unit>m?bar|[hkM]?Pa|psi|at|atm|k(?:gf?|p)/cm2|k?N/m?m2|mmHg|inHg|\w+ WaterColumn)[\s_-]*[(\[]?"
    r"(?:(?P<gauge>g|gauge|gage|ü|rel)|a|abs|absolute)\.?[)\]]?",
    re.IGNORECASE,
)
_WATER_COLUMN = re.compile(r"^([cm]?m|in|inch|inches|ft)[\s._]*(?:H2O|water\b|W\.?[CS]\b\.?|Aq\b)", re.IGNORECASE)
_MERCURY_COLUMN = re.compile(r"^(mm|in|inch|inches)[\s._]*(?:Hg|mercury\b)", re.IGNORECASE)
_MILLIPASCAL_SECOND = re.compile(r"m[Pp][Aa][\s*·⋅._-]*(?:[Ss]|sec)")
_DEGREE = re.compile(r"(?:°|\bdeg(?:rees?)?\.?|\bgrad)[\s_]*(?=[CFKR](?![a-z])|celsius|fahrenheit)", re.IGNORECASE)
_TOKEN = re.compile(r'(?P<word>(?:[^\W\d_]|[°%"])+|1)(?:\^?(?P<power>-?[1-4]))?|(?P<mark>[/()])|[\s*·⋅.,_-]+')


def _plain(text: str) -> str:
    # Masculine ordinal, ring above and the half-width mark of Japanese loggers all stand in for a degree sign.
    text = re.sub("[º˚ﾟ゜⁰]", "°", split_power(text)[1].strip())
    text = unicodedata.normalize("NFKC", text).replace("−", "-").replace("**", "^")
    if re.fullmatch(r"(?:[A-Za-z]\.){2,}[A-Za-z]\.?", text):  # r.p.m.
        text = text.replace(".", "")
    if _MILLIPASCAL_SECOND.fullmatch(text):
        return "mPa s"
    text = re.sub(r"(?i)^(mm|cm|m|in|inch|inches|ft)\.? of ", r"\1 ", text)  # a column of some liquid
    text = _MERCURY_COLUMN.sub(lambda match: "mmHg" if match[1].lower() == "mm" else "inHg", text)
    text = _WATER_COLUMN.sub(r"\1 WaterColumn", text)
    text = re.sub(r"^[o*]([CF])$", r"°\1", text)
    text = re.sub(r"^(?:delta[\s_]*|Δ\s*)", "", text)
    text = re.sub(r"\b(sq|cu)\.?\s*(ft|in|m)\b", lambda m: m[2] + ("2" if m[1] == "sq" else "3"), text)
    return _DEGREE.sub("°", text.replace("deg", " deg")).replace(" per ", "/").strip()


def pressure_reference(text: str) -> Reference | None:
    """Whether a pressure unit itself says gauge or absolute, as "barg" and "ata" do."""
    if match := _PRESSURE.fullmatch(_plain(text)):
        return "gauge" if match["gauge"] else "absolute"
    return "absolute" if _plain(text).casefold() in {"atm", "torr"} else None


def _name(word: str) -> str | None:
    return _PINT_NAME.get(word) or _PINT_NAME_ANY_CASE.get(word.casefold())


@lru_cache(maxsize=1024)  # "kg" also splits as "K g", so a long word would be tried in very many ways
def _glued(word: str, any_case: bool) -> list[str] | None:
    """Split words such as "kgK" and "Pas" into units."""
    if name := _name(word) if any_case else _PINT_NAME.get(word):
        return [name]
    for head in _GLUED_HEADS:
        start = word[: len(head)]
        matches = start == head or (any_case and _name(start) == _PINT_NAME[head])
        if matches and (rest := _glued(word[len(head) :], any_case)):
            return [_PINT_NAME[head], *rest]
    return None


def _names(word: str, compound: bool, below: bool) -> list[str] | None:
    if below and word.casefold() in _PRODUCTS_BELOW:
        return _PRODUCTS_BELOW[word.casefold()]
    if compound and word in ("Ns", "mNs"):  # no other word is split after an N, since Nm3 is a normal cubic metre
        return [_PINT_NAME[word.removesuffix("s")], "second"]
    if name := _name(word):
        return [name]
    if compound or word.endswith(("Pas", "Wh")):
        return _glued(word, any_case=below)  # above the slash, "mw" would become a metre-watt
    return None


@lru_cache(maxsize=1024)
def factors(text: str) -> Factors | None:
    """Pint's names with their powers, or None if the text is no unit. A factor of 10^n is ("ten", n)."""
    power_of_ten = split_power(text)[0]
    text = _plain(text)
    if match := _PRESSURE.fullmatch(text):
        text = re.sub("(?i)^at$", "at", match["unit"])  # "AT" alone is a word, but "ATA" is not
    text = _SHORTHANDS.get(text.casefold().replace("^", ""), text)
    found: list[tuple[str, int]] = []
    below, outer = False, list[bool]()
    position = 0
    while position < len(text):
        token = _TOKEN.match(text, position)
        if token is None or len(text) > 60:
            return None
        position = token.end()
        if token["mark"] == "/":
            below = not (outer and outer[-1])
        elif token["mark"] == "(":
            outer.append(below)
        elif token["mark"] == ")":
            if not outer:
                return None
            below = outer.pop()
        elif token["word"]:
            names = _names(token["word"], compound="/" in text, below=below)
            if names is None:
                return None
            sign = -1 if below else 1
            found += [(name, sign) for name in names[:-1]] + [(names[-1], sign * int(token["power"] or 1))]
    if outer or not found:
        return None
    return (("ten", power_of_ten), *found) if power_of_ten else tuple(found)


def ambiguity(text: str) -> str | None:
    """What to tell the user about a spelling with two meanings of one dimension, which nothing else can tell apart."""
    names = [name for name, _ in factors(text) or ()]
    if "cal_it" in names and re.search(r"(?<![A-Za-z])Cal", text):
        return '"Cal" stands for the calorie in some tables and for the kilocalorie in others. Write cal or kcal.'
    if names == ["megapascal", "second"]:
        return "With a capital M it is a billion times the usual unit of viscosity. Write mPa s, or use Pa s."
    return None


def is_unit(text: str) -> bool:
    return factors(text) is not None and not text.strip().isdigit()


def is_temperature_unit(text: str) -> bool:
    return factors(text) in {((name, 1),) for name in ("degree_Celsius", "degree_Fahrenheit", "kelvin")}
