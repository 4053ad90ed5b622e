"""The trade names of CoolProp's incompressible liquids, as its own descriptions give them.

Where it has two fits of one product, the name means the one described by that name alone. HFE-7100 is not listed, since
its two fits disagree.
"""

TRADE_NAMES = {
    "Antifrogen KF": "AKF",
    "Antifrogen L": "AL",
    "Antifrogen N": "AN",
    "Baysilone KT3": "PMS1",
    "Dowtherm J": "DowJ",
    "Dowtherm Q": "DowQ",
    "Dynalene MV": "HCB",
    "Dynalene SF": "DSF",
    "Freezium": "FRE",
    "Gilotherm D12": "HCM",
    "Glykosol N": "GKN",
    "Marlotherm X": "SAB",
    "Paracryol": "PCL",
    "Pekasol 2000": "PK2",
    "Pekasol L": "PKL",
    "Pirobloc HTF-BASIC": "PBB",
    "Syltherm 800": "S800",
    "Syltherm XLT": "XLT",
    "Texatherm 22": "TX22",
    "Thermogen VP 1869": "TVP1869",
    **{f"Aspen Temper -{grade}": f"AS{grade}" for grade in (10, 20, 30, 40, 55)},
    **{f"Dynalene HC{grade}": f"HC{grade}" for grade in (10, 20, 30, 40, 50)},
    **{f"HyCool {grade}": f"HY{grade}" for grade in (20, 30, 40, 45, 50)},
    **{f"Paratherm {grade}": f"P{grade}" for grade in ("CR", "GLT", "HE", "HR", "LR", "MR", "NF")},
    **{f"Therminol {grade}": f"T{grade}" for grade in ("66", "72", "D12", "VP1")},
    **{f"Tyfoxit 1.{grade}": f"TY{grade}" for grade in (10, 15, 20, 24)},
    **{f"Zitrec {grade}": f"Z{grade}" for grade in ("AC", "FC", "LC", "M", "MC", "S10", "S25", "S40", "S45", "S55")},
}
_SECOND_FITS = ("DowJ2", "DowQ2", "PNF2", "XLT2")


def product_named(code: str) -> str | None:
    """The trade name of a liquid in CoolProp.

    Parameters
    ----------
    code : str
        Its name there, without "INCOMP::".

    Returns
    -------
    str or None
        None if it has none.

    Examples
    --------
    >>> product_named("PNF2"), product_named("MEG")
    ('Paratherm NF', None)
    """
    code = code.removesuffix("2") if code in _SECOND_FITS else code
    return next((name for name, each in TRADE_NAMES.items() if each == code), None)
