"""The benchmark's surveys. All are synthetic, and none is made by Icesonde."""

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

import numpy as np

import peers
from peers import Vector

REFERENCE = Path("tests/data/reference")
CHANNELS = [f"{part}_{hz:.0f}Hz" for hz in peers.FREQUENCIES for part in "IQ"]
SLED_M = 0.18
RAMP_LINE = 101
# Beyond this many stations a file repeats its readings, which saves formatting them.
MOST_DRAWS = 101_000


def columns(path: Path | str, names: Iterable[str]) -> Vector:
    with open(path, encoding="utf-8") as file:
        header = file.readline().strip().split(",")
        return np.loadtxt(file, delimiter=",", usecols=[header.index(name) for name in names], ndmin=2)


@dataclass
class Survey:
    """Lines of stations that are walked again and again, and the true value of one column of their results."""

    names: list[str]
    values: Vector
    line_length: int
    flags: list[str]
    column: str
    truth: Vector
    # 1σ of the noise that each value gets anew on every walk; zero where it has its noise already.
    noise: Vector
    step_m: int = 1
    # The true values that count toward error and coverage.
    judged_m: tuple[float, float] = (0.5, 5.0)

    def stations(self, count: int) -> Vector:
        values = np.resize(self.values, (count, len(self.names)))
        return np.asarray(values + self.noise * np.random.default_rng(1).standard_normal(values.shape))

    def write(self, path: Path, count: int) -> Path:
        draws = min(count, MOST_DRAWS // len(self.values) * len(self.values))
        form = ",".join("%.3f" if name == "sensor_height_m" else "%.1f" for name in self.names)
        texts = [form % tuple(station) for station in self.stations(draws).tolist()]
        with open(path, "w", encoding="utf-8") as file:
            file.write(f"Line,Sample,X,Y,{','.join(self.names)}\n")
            length, step_m = self.line_length, self.step_m
            file.writelines(f"{i // length + 1},{i},{i * step_m},0,{texts[i % draws]}\n" for i in range(count))
        return path

    def judged(self, found: Vector) -> tuple[Vector, Vector]:
        """The rows of the stations that count, and their true values."""
        truth = np.resize(self.truth, len(found))
        counts = (truth >= self.judged_m[0]) & (truth <= self.judged_m[1])
        return found[counts], truth[counts]

    def error(self, found: Vector) -> str:
        found, truth = self.judged(found)
        return f"{np.sqrt(np.mean((found - truth) ** 2)):.4f}"

    def score(self, results: Path) -> list[str]:
        """The rms error, and the per cent of 68 % intervals that hold the truth."""
        estimates = columns(results, [self.column + end for end in ("", "_lo", "_hi")])
        found, truth = self.judged(estimates)
        held = (found[:, 1] <= truth) & (truth <= found[:, 2])
        return [self.error(estimates[:, 0]), f"{100 * held.mean():.1f}"]


def responses(thickness: Vector, conductivity: Vector, height: Vector | float) -> Vector:
    """From empymod, for a row of each for each station. The water comes below."""
    channels = peers.empymod_gem2("key_201_2009")
    resistivity = 1 / np.column_stack([conductivity, np.full(len(thickness), peers.WATER)])
    stations = zip(np.maximum(thickness, 1e-6), resistivity, np.broadcast_to(height, len(thickness)), strict=True)
    return np.array([channels(*station) for station in stations])


def ramp() -> Vector:
    return columns(REFERENCE / "ramp_truth.csv", ["thickness1_m", "conductivity1_s_m"])


def sea_ice() -> Survey:
    """Five ramps from 0 to 10 m, under a faultless GEM-2 on the surface."""
    truth = ramp()
    values = responses(truth[:, :1], truth[:, 1:], 0.0)
    return Survey(CHANNELS, values, RAMP_LINE, [], "thickness1_m", truth[:, 0], peers.NOISE)


def own_heights() -> Survey:
    """The same ramps ten times, with each station at a random height of 0.1 to 1.5 m."""
    truth = np.tile(ramp(), (10, 1))
    heights = np.random.default_rng(2).uniform(0.1, 1.5, len(truth)).round(3)
    values = np.column_stack([heights, responses(truth[:, :1], truth[:, 1:], heights)])
    names, noise = ["sensor_height_m", *CHANNELS], np.r_[0.0, peers.NOISE]
    return Survey(names, values, RAMP_LINE, [], "thickness1_m", truth[:, 0], noise)


def field_ice(sensor: str, names: list[str], flags: list[str]) -> Survey:
    """The first of the reference surveys of snow-covered ice, whose sensor is off and whose sled bounces."""
    values = columns(REFERENCE / f"field_ice/01_{sensor}.csv", names)
    truth = columns(REFERENCE / "field_ice/truth.csv", ["total_thickness_m"])[: len(values), 0]
    return Survey(names, values, len(values), flags, "thickness1_m", truth, np.zeros(len(names)), step_m=5)


def raw_sensor() -> Survey:
    return field_ice("raw", CHANNELS, ["--height", str(SLED_M)])


def em31() -> Survey:
    return field_ice("em31", ["AppCond"], ["--instrument", "em31-sh", "--orientation", "vcp", "--height", str(SLED_M)])


def platelets() -> Survey:
    """The ice of the example platelet.csv. It is judged by the platelet layer's thickness."""
    names = ["thickness1_m", "thickness2_m", "conductivity1_s_m", "conductivity2_s_m"]
    truth = columns(REFERENCE / "platelet_truth.csv", names)
    values, flags = responses(truth[:, :2], truth[:, 2:], SLED_M), ["--model", "platelet", "--height", str(SLED_M)]
    return Survey(CHANNELS, values, len(values), flags, "thickness2_m", truth[:, 1], peers.NOISE)


def flooded() -> Survey:
    """The layers of the reference flooded.csv, with slush of 1.6 S/m and ice of 0.05 S/m."""
    total, snow, slush = columns(REFERENCE / "flooded_truth.csv", ["total_thickness_m", "dry_snow_m", "slush_m"]).T
    thickness = np.column_stack([snow, slush, total - snow - slush])
    values = responses(thickness, np.tile([1e-8, 1.6, 0.05], (len(total), 1)), SLED_M)
    flags = ["--model", "flooded", "--height", str(SLED_M)]
    return Survey(CHANNELS, values, len(values), flags, "total_thickness_m", total, peers.NOISE, step_m=2)


def ridge() -> Survey:
    """The reference's young ridge. The page is told the height by a column."""
    line = columns(REFERENCE / "ridges/young_ridge.csv", CHANNELS)
    profile = columns(REFERENCE / "ridges/young_ridge_truth.csv", ["distance_m", "total_thickness_m"])
    truth = np.interp(np.arange(len(line)), profile[:, 0], profile[:, 1])
    names, values = ["sensor_height_m", *CHANNELS], np.column_stack([np.full(len(line), SLED_M), line])
    flags, still = ["--model", "ridge"], np.zeros(len(names))
    return Survey(names, values, MOST_DRAWS, flags, "total_thickness_m", truth, still, judged_m=(0, np.inf))
