"""The mean Nusselt number of forced flow through a smooth straight tube or an annulus."""

import numpy as np

from heatfit.arrays import Array, Values, floats

LAMINAR_LIMIT = 2300.0  # the Re up to which flow in a tube stays laminar
FULLY_TURBULENT = 1e4  # the Re from which it is turbulent whatever the inlet


def _graetz(reynolds: Values, prandtl: Values, diameter_over_length: float) -> Array:
    """Gz = Re·Pr·d/L; NaN where the flow is not laminar."""
    return floats(np.where(floats(reynolds) < LAMINAR_LIMIT, reynolds, np.nan) * prandtl * diameter_over_length)


def sieder_tate(reynolds: Values, prandtl: Values, diameter_over_length: float) -> Array:
    """Nu = 1.86·Gz^(1/3) with Gz = Re·Pr·d/L, for laminar flow (Sieder and Tate 1936).

    Their factor (μ/μ_wall)^0.14 is left out. Below Gz = 10 the result is too low, since Nu never falls under 3.66.

    Parameters
    ----------
    reynolds, prandtl : array or float
        Re, below 2300, and Pr.
    diameter_over_length : float
        d/L.

    Returns
    -------
    array
        Nu; NaN from Re = 2300.

    Examples
    --------
    >>> print(f"{sieder_tate(1000, 100, 0.01):.1f}")
    18.6
    """
    return floats(1.86 * _graetz(reynolds, prandtl, diameter_over_length) ** (1 / 3))


def hausen(reynolds: Values, prandtl: Values, diameter_over_length: float) -> Array:
    """Nu = 3.66 + 0.0668·Gz/(1 + 0.04·Gz^(2/3)) with Gz = Re·Pr·d/L (Hausen 1943).

    For laminar flow that enters with its velocity profile developed, at a uniform wall temperature.

    Parameters
    ----------
    reynolds, prandtl : array or float
        Re, below 2300, and Pr.
    diameter_over_length : float
        d/L.

    Returns
    -------
    array
        Nu; NaN from Re = 2300.

    Examples
    --------
    >>> print(f"{hausen(1000, 100, 0.01):.2f}")  # 3.66 + 66.8/5
    17.02
    """
    graetz = _graetz(reynolds, prandtl, diameter_over_length)
    return floats(3.66 + 0.0668 * graetz / (1 + 0.04 * graetz ** (2 / 3)))


def baehr_stephan(reynolds: Values, prandtl: Values, diameter_over_length: float) -> Array:
    """Nu = [3.657/tanh(2.264·Gz^(−1/3) + 1.7·Gz^(−2/3)) + 0.0499·Gz·tanh(1/Gz)]/tanh[2.432·(Pr/Gz)^(1/6)].

    For laminar flow whose velocity profile develops in the tube too, at a uniform wall temperature (Baehr and Stephan).

    Parameters
    ----------
    reynolds, prandtl : array or float
        Re, below 2300, and Pr, from 0.1.
    diameter_over_length : float
        d/L, which gives Gz = Re·Pr·d/L.

    Returns
    -------
    array
        Nu; NaN from Re = 2300.

    Examples
    --------
    A long tube has the Nu of developed flow:

    >>> print(f"{baehr_stephan(100, 1, 1e-5):.2f}")
    3.66
    """
    graetz = _graetz(reynolds, prandtl, diameter_over_length)
    developed = 3.657 / np.tanh(2.264 * graetz ** (-1 / 3) + 1.7 * graetz ** (-2 / 3))
    thermal_entry = developed + 0.0499 * graetz * np.tanh(1 / graetz)
    return floats(thermal_entry / np.tanh(2.432 * (prandtl / graetz) ** (1 / 6)))


def laminar_annulus(reynolds: Values, prandtl: Values, diameter_over_length: float, ratio: float) -> Array:
    """Nu³ = (3.66 + 1.2·r^−0.8)³ + [1.615·(1 + 0.14·r^−0.5)]³·Gz, with Gz = Re·Pr·d/L (VDI Heat Atlas).

    For laminar flow in an annulus whose inner wall has a uniform temperature and whose outer wall is insulated.

    Parameters
    ----------
    reynolds, prandtl : array or float
        Re, below 2300, and Pr. Re and Nu are formed with the hydraulic diameter d, the outer less the inner.
    diameter_over_length : float
        d/L.
    ratio : float
        r, the inner diameter over the outer.

    Returns
    -------
    array
        Nu; NaN from Re = 2300.

    Examples
    --------
    A long narrow gap has the Nu of parallel plates with one side insulated:

    >>> print(f"{laminar_annulus(100, 1, 1e-6, 1):.2f}")
    4.86
    """
    developed = 3.66 + 1.2 * ratio**-0.8
    entry = 1.615 * (1 + 0.14 * ratio**-0.5)
    return floats((developed**3 + entry**3 * _graetz(reynolds, prandtl, diameter_over_length)) ** (1 / 3))


def gnielinski(reynolds: Values, prandtl: Values, diameter_over_length: float = 0.0) -> Array:
    """Nu = (f/8)(Re − 1000)·Pr/[1 + 12.7·√(f/8)·(Pr^(2/3) − 1)]·[1 + (d/L)^(2/3)] (Gnielinski 1976).

    For a smooth tube, with Filonenko's friction factor f = (1.82·lg Re − 1.64)^−2.

    Parameters
    ----------
    reynolds : array or float
        Re, 2300 to 5·10⁶.
    prandtl : array or float
        Pr, 0.5 to 2000.
    diameter_over_length : float
        d/L; 0 for developed flow.

    Returns
    -------
    array
        Nu; NaN below Re = 2300.

    Examples
    --------
    At Pr = 1 this is (f/8)(Re − 1000), with f = 7.46^−2:

    >>> print(f"{gnielinski(1e5, 1):.1f}")
    222.4
    """
    re = np.where(floats(reynolds) >= LAMINAR_LIMIT, reynolds, np.nan)
    pr = floats(prandtl)
    friction = (1.82 * np.log10(re) - 1.64) ** -2
    developed = friction / 8 * (re - 1000) * pr / (1 + 12.7 * np.sqrt(friction / 8) * (pr ** (2 / 3) - 1))
    entrance_factor = 1 + diameter_over_length ** (2 / 3)
    return floats(developed * entrance_factor)


def late_transition(reynolds: Values, prandtl: Values, diameter_over_length: float) -> Array:
    """Nu on a straight line in Re from laminar flow at 2300 to turbulent flow at 10⁴, as the VDI Heat Atlas has it.

    The ends are `baehr_stephan` and `gnielinski`, which holds above 10⁴.

    Parameters
    ----------
    reynolds, prandtl : array or float
        Re, from 2300, and Pr.
    diameter_over_length : float
        d/L.

    Returns
    -------
    array
        Nu; NaN below Re = 2300.

    Examples
    --------
    >>> print(f"{late_transition(2300, 1, 1e-7):.2f}")
    3.66
    """
    laminar = baehr_stephan(np.nextafter(LAMINAR_LIMIT, 0), prandtl, diameter_over_length)
    turbulent = gnielinski(np.maximum(reynolds, FULLY_TURBULENT), prandtl, diameter_over_length)
    share = np.minimum((floats(reynolds) - LAMINAR_LIMIT) / (FULLY_TURBULENT - LAMINAR_LIMIT), 1.0)
    return floats(np.where(share < 0, np.nan, laminar + share * (turbulent - laminar)))


def dittus_boelter(reynolds: Values, prandtl: Values, heated: Values) -> Array:
    """Nu = 0.023·Re^0.8·Pr^n in a long smooth tube, the usual revision of Dittus and Boelter (1930).

    Parameters
    ----------
    reynolds : array or float
        Re, from 10⁴.
    prandtl : array or float
        Pr, 0.6 to 160.
    heated : array or bool
        True for a fluid that is heated (n = 0.4), false for one that is cooled (n = 0.3).

    Returns
    -------
    array
        Nu.

    Examples
    --------
    >>> print(f"{dittus_boelter(1e5, 32, True):.0f}")  # 0.023·10⁴·4
    920
    """
    prandtl_exponent = np.where(heated, 0.4, 0.3)
    return floats(0.023 * floats(reynolds) ** 0.8 * floats(prandtl) ** prandtl_exponent)
