"""The public codes, each driven by SciPy's least squares on one thread, with the best settings that we found."""

from collections.abc import Callable
from dataclasses import dataclass

import empymod
import numpy as np
import pygimli
from numpy.typing import NDArray
from scipy.optimize import least_squares
from simpeg import maps
from simpeg.electromagnetics import frequency_domain as fdem
from simpeg.electromagnetics.static import resistivity as dc

Vector = NDArray[np.float64]
Function = Callable[[Vector], Vector]

FREQUENCIES = np.array([1530.0, 5310.0, 18330.0, 63030.0, 93090.0])
SPACINGS = (1.66, 1.035)
NOISE = np.array([138.0, 137, 128, 127, 125, 125, 146, 135, 204, 193])
WATER = 2.7
AIR_OHM_M = 2e14


@dataclass
class Peer:
    """A forward model of log parameters and, where the code has one, its Jacobian."""

    name: str
    predict: Function
    jacobian: Function | None = None

    def fit(self, data: Vector, errors: Vector, start: Vector) -> Vector:
        jacobian = self.jacobian
        found = least_squares(
            lambda x: (self.predict(np.clip(x, -12, 12)) - data) / errors,
            start,
            jac=(lambda x: jacobian(np.clip(x, -12, 12)) / errors[:, None]) if jacobian else "2-point",
            method="lm",
            ftol=1e-4,
            xtol=1e-4,
        )
        return np.asarray(found.x)


def interleave(inphase: Vector, quadrature: Vector) -> Vector:
    return np.column_stack([inphase, quadrature]).ravel()


def simpeg_gem2(**model: object) -> tuple[Function, Function]:
    """The bucking coil is a second receiver, and the shortest filter that keeps within the noise is used."""
    places = np.array([[spacing, 0.0, 0.0] for spacing in SPACINGS])
    receiver = fdem.receivers.PointMagneticFieldSecondary(places, orientation="z", component="both", data_type="ppm")
    sources = [fdem.sources.MagDipole([receiver], frequency=hz, location=np.zeros(3)) for hz in FREQUENCIES]
    simulation = fdem.Simulation1DLayered(survey=fdem.Survey(sources), hankel_filter="key_101_2009", **model)

    def bucked(values: Vector) -> Vector:
        by_coil = values.reshape(5, 2, 2, -1)
        return np.asarray((by_coil[:, 0] - by_coil[:, 1]).reshape(10, -1))

    return lambda x: bucked(simulation.dpred(x)).ravel(), lambda x: bucked(simulation.getJ(x))


def empymod_gem2(dlf: str) -> Callable[[Vector, Vector, float], Vector]:
    """A GEM-2's ten channels from thicknesses, resistivities and its height, with that Hankel filter."""

    def field(depth: list[float], resistivity: list[float], z: float, direct: bool | None) -> NDArray[np.complex128]:
        still = [0.0] * len(resistivity)
        where = ([0, 0, z], [list(SPACINGS), [0, 0], z], depth, resistivity, FREQUENCIES)
        options = {"ab": 66, "verb": 0, "epermH": still, "epermV": still, "htarg": {"dlf": dlf}}
        return np.asarray(empymod.dipole(*where, xdirect=direct, **options))

    primary = field([], [AIR_OHM_M], 0.0, True)

    def channels(thickness: Vector, resistivity: Vector, height: float) -> Vector:
        share = field([0.0, *np.cumsum(thickness)], [AIR_OHM_M, *resistivity], -height, None) / primary
        ppm = 1e6 * (share[:, 0] - share[:, 1])
        return interleave(ppm.real, ppm.imag)

    return channels


def sea_ice_peers() -> list[Peer]:
    """Each takes (ln thickness, ln conductivity) and gives a GEM-2's ten channels."""
    coils = [pygimli.core.FDEM1dModelling(2, FREQUENCIES, spacing, 0.0) for spacing in SPACINGS]

    def by_pygimli(x: Vector) -> Vector:
        model = pygimli.Vector([np.exp(x[0]), np.exp(-x[1]), 1 / WATER])
        percent = np.asarray(coils[0].response(model)) - np.asarray(coils[1].response(model))
        return 1e4 * interleave(percent[:5], percent[5:])

    channels = empymod_gem2("key_101_2009")

    def by_empymod(x: Vector) -> Vector:
        return channels(np.exp(x[:1]), np.array([np.exp(-x[1]), 1 / WATER]), 0.0)

    wires = maps.Wires(("thickness", 1), ("ice", 1))
    with_water = maps.LinearMap(np.array([[1.0], [0.0]]), np.array([0.0, WATER]))
    simpeg = simpeg_gem2(
        thicknessesMap=maps.ExpMap(nP=1) * wires.thickness, sigmaMap=with_water * maps.ExpMap(nP=1) * wires.ice
    )
    return [Peer("pyGIMLi", by_pygimli), Peer("SimPEG", *simpeg), Peer("empymod", by_empymod)]


def invert_sea_ice(peer: Peer, stations: Vector) -> Vector:
    """Starts each station from the nearest of a table of responses, as Icesonde does. Gives the thicknesses."""
    starts = np.log([[t, sigma] for t in np.geomspace(0.1, 10, 12) for sigma in (0.01, 0.04, 0.1, 0.2)])
    table = np.array([peer.predict(start) for start in starts])
    nearest = (starts[np.argmin((((table - data) / NOISE) ** 2).sum(axis=1))] for data in stations)
    return np.exp([peer.fit(data, NOISE, start)[0] for data, start in zip(stations, nearest, strict=True)])


def invert_smooth(stations: Vector) -> Vector:
    """SimPEG with 40 layers and one fixed trade-off, so with no search for it. Gives the misfits."""
    growth = np.geomspace(1, 8, 39)
    predict, jacobian = simpeg_gem2(thicknesses=12 * growth / growth.sum(), sigmaMap=maps.ExpMap(nP=40))
    rough = np.vstack([2 * np.diff(np.eye(40), axis=0), 0.12 * np.eye(40)])
    peer = Peer("SimPEG", lambda x: np.r_[predict(x), rough @ x], lambda x: np.vstack([jacobian(x), rough]))
    errors, start = np.r_[NOISE, np.ones(79)], np.full(40, np.log(0.3))
    models = [peer.fit(np.r_[data, np.zeros(79)], errors, start) for data in stations]
    return np.asarray(np.sqrt((((np.array([predict(x) for x in models]) - stations) / NOISE) ** 2).mean(axis=1)))


def dc_peers(spacings: Vector) -> list[Peer]:
    """Each takes the logs of two thicknesses and three resistivities, and gives ln ρa of a Wenner sounding."""
    operator = pygimli.core.DC1dModelling(3, 1.5 * spacings, 0.5 * spacings)

    def source(a: float) -> object:
        at = [np.array([[share * a, 0.0, 0.0]]) for share in (-1.5, 1.5, -0.5, 0.5)]
        receiver = dc.receivers.Dipole(at[2], at[3], data_type="apparent_resistivity")
        return dc.sources.Dipole([receiver], at[0][0], at[1][0])

    wires = maps.Wires(("thickness", 2), ("resistivity", 3))
    simulation = dc.Simulation1DLayers(
        survey=dc.Survey([source(a) for a in spacings]),
        thicknessesMap=maps.ExpMap(nP=2) * wires.thickness,
        rhoMap=maps.ExpMap(nP=3) * wires.resistivity,
    )
    return [
        Peer("pyGIMLi", lambda x: np.log(np.abs(operator.response(np.exp(x))))),
        Peer(
            "SimPEG",
            lambda x: np.log(np.abs(simulation.dpred(x))),
            lambda x: np.asarray(simulation.getJ(x) / simulation.dpred(x)[:, None]),
        ),
    ]


def invert_dc(peer: Peer, soundings: Vector) -> Vector:
    """One start for each sounding, read off its curve, and no intervals. Gives the misfits in per cent."""

    def misfit(data: Vector) -> float:
        start = np.array([np.log(0.1), np.log(0.3), data[0], data.max(), data[-1]])
        found = peer.fit(data, np.full(len(data), 0.03), start)
        return float(100 * np.sqrt(np.mean((peer.predict(np.clip(found, -12, 12)) - data) ** 2)))

    return np.array([misfit(data) for data in np.log(soundings)])
