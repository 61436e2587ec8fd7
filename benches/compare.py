"""Times Icesonde, native and in Chromium, beside the public codes. Run it with scripts/benchmark."""

import argparse
import json
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import cached_property, partial
from pathlib import Path

import numpy as np

import peers
import surveys
from peers import Vector
from surveys import Survey, columns

NOISE = ["--errors", "noise"]
SCORE = "rms error, m | intervals that hold, %"
# The shortest survey that still has each kind of station.
FEWEST_STATIONS = 120


def table(title: str, header: str, rows: Iterable[Iterable[str]]) -> None:
    print(f"\n{title}\n\n| {header} |\n|{'---|' * (header.count('|') + 1)}", flush=True)
    for row in rows:
        print(f"| {' | '.join(row)} |", flush=True)


def rounded(value: float) -> str:
    """To three significant digits."""
    value = float(f"{value:.3g}")
    return f"{value:,.0f}" if value >= 100 else f"{value:g}"


def in_browser(*arguments: str) -> dict[str, float]:
    command = ["node_modules/.bin/tsx", "benches/browser.ts", *arguments]
    return dict(json.loads(subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout))


@dataclass
class Bench:
    """The results of a native run on FILE.csv go to FILE.out, and those of the page to FILE.page."""

    program: str
    folder: Path
    is_small: bool

    def size(self, count: int, fewest: int = FEWEST_STATIONS) -> int:
        return min(count, max(count // 100, fewest)) if self.is_small else count

    def tries(self, count: int) -> range:
        return range(1 if self.is_small else count)

    def write(self, survey: Survey, count: int) -> Path:
        return survey.write(self.folder / "survey.csv", count)

    def native(self, path: Path, flags: list[str], tries: int, threads: int = 1) -> tuple[float, float]:
        """The best time of the whole process, from CSV to CSV, and its peak memory in MB."""
        command = [self.program, "invert", str(path), "--threads", str(threads), *flags]
        timer = [sys.executable, "-S", "benches/timed.py", str(path.with_suffix(".out")), *command]
        runs = (subprocess.run(timer, check=True, stdout=subprocess.PIPE).stdout.split() for _ in self.tries(tries))
        return min((float(seconds), float(megabytes)) for seconds, megabytes in runs)

    def page(self, path: Path, tries: int, workers: int = 1, *model: str) -> float:
        return min(in_browser("speed", str(path), str(workers), *model)["seconds"] for _ in self.tries(tries))

    def peer(self, invert: Callable[[Vector], Vector], data: Vector) -> tuple[float, Vector]:
        """Stations a second at best, after a first call that pays for any compiling and caching."""
        found, times = invert(data[:2]), []
        for _ in self.tries(2):
            start = time.perf_counter()
            found = invert(data)
            times.append(time.perf_counter() - start)
        return len(data) / min(times), found

    @cached_property
    def sea_ice(self) -> Survey:
        return surveys.sea_ice()

    @cached_property
    def sea_ice_peers(self) -> list[tuple[str, float, Vector]]:
        """Each one's name, rate and thicknesses, on the first walk of the ramps."""
        stations = self.sea_ice.stations(self.size(len(self.sea_ice.values), 20)).round(1)
        return [(one.name, *self.peer(partial(peers.invert_sea_ice, one), stations)) for one in peers.sea_ice_peers()]

    def against_peers(self, rate: float) -> list[str]:
        return [rounded(rate), rounded(rate / max(own for _, own, _ in self.sea_ice_peers))]


def same_data(bench: Bench) -> None:
    survey = bench.sea_ice
    rows = [[name, *bench.against_peers(rate), survey.error(found)] for name, rate, found in bench.sea_ice_peers]
    count = bench.size(100_000)
    path = bench.write(survey, count)
    rate = count / bench.native(path, NOISE, 3)[0]
    found = columns(path.with_suffix(".out"), [survey.column])[: len(bench.sea_ice_peers[0][2]), 0]
    rows.append(["Icesonde, `--errors noise`", *bench.against_peers(rate), survey.error(found)])
    table("The peers", "code | stations a second | × fastest peer | rms error, m", rows)


def cases(bench: Bench) -> None:
    platelets = surveys.platelets()
    # The name, the survey, its stations and the tries.
    listed = [
        ("sea ice, one height", bench.sea_ice, 100_000, 5),
        ("sea ice, a height for each station", surveys.own_heights(), 100_000, 3),
        ("sea ice, the water freed", replace(bench.sea_ice, flags=["--free", "conductivity2_s_m"]), 100_000, 1),
        ("snow-covered ice, a raw GEM-2", surveys.raw_sensor(), 100_000, 2),
        ("snow-covered ice, an EM31", surveys.em31(), 100_000, 2),
        ("platelets", platelets, 100_000, 1),
        ("platelets, `--lateral`", replace(platelets, flags=[*platelets.flags, "--lateral"]), 100_000, 1),
        ("flooded snow", surveys.flooded(), 100_000, 1),
        ("sea ice, a short survey", bench.sea_ice, 505, 3),
        ("platelets, a short survey", platelets, 600, 3),
    ]

    def rows() -> Iterable[list[str]]:
        for name, survey, count, tries in listed:
            path = bench.write(survey, bench.size(count))
            for label, errors, flags in ((name, "field", []), ("", "noise", NOISE)):
                rate = bench.size(count) / bench.native(path, survey.flags + flags, tries)[0]
                yield [label, errors, *bench.against_peers(rate), *survey.score(path.with_suffix(".out"))]

    table("Layered models, one thread", f"case | errors | stations a second | × fastest peer | {SCORE}", rows())


def browser(bench: Bench) -> None:
    survey, count = bench.sea_ice, bench.size(100_000)
    path = bench.write(survey, count)
    rows = []
    for workers in (1, 2):
        rate = count / bench.page(path, 3, workers)
        rows.append([str(workers), *bench.against_peers(rate), *survey.score(path.with_suffix(".page"))])
    table("Sea ice in Chromium", f"workers | stations a second | × fastest peer | {SCORE}", rows)


def smooth(bench: Bench) -> None:
    survey, count = replace(bench.sea_ice, values=bench.sea_ice.values[5::10]), bench.size(1500)
    peer_rate, misfits = bench.peer(peers.invert_smooth, survey.stations(bench.size(len(survey.values), 3)))
    path = bench.write(survey, count)

    def row(name: str, rate: float, misfits: Vector) -> list[str]:
        return [name, rounded(rate), rounded(rate / peer_rate), f"{np.median(misfits):.2f}"]

    rows = [row("SimPEG", peer_rate, misfits)]
    for name, threads in (("one thread", 1), ("two threads", 2)):
        seconds = bench.native(path, ["--model", "smooth"], 2, threads)[0]
        rows.append(row(f"Icesonde, {name}", count / seconds, columns(path.with_suffix(".out"), ["rms"])))
    seconds = bench.page(path, 1, 1, "Smooth, many layers")
    rows.append(row("Icesonde in Chromium, one worker", count / seconds, columns(path.with_suffix(".page"), ["rms"])))
    table("Smooth, 40 layers", "code | stations a second | × SimPEG | median misfit", rows)


def direct_current(bench: Bench) -> None:
    sipex = np.loadtxt("assets/examples/sipex_wenner.csv", delimiter=",", skiprows=1)[:-1]
    spacings, shape = sipex[:, 0], (bench.size(1000), len(sipex))
    soundings = np.resize(sipex[:, 1:].T, shape) * np.exp(0.02 * np.random.default_rng(1).standard_normal(shape))
    shared = soundings[: bench.size(100, 5)]
    found = [(one.name, *bench.peer(partial(peers.invert_dc, one), shared)) for one in peers.dc_peers(spacings)]
    fastest = max(rate for _, rate, _ in found)
    path = bench.folder / "wenner.csv"
    lines = (f"S{i},{a},{rhoa}\n" for i, one in enumerate(soundings) for a, rhoa in zip(spacings, one, strict=True))
    path.write_text("sounding,a,rhoa\n" + "".join(lines), encoding="utf-8")
    rate = len(soundings) / bench.native(path, [], 5)[0]
    found.append(("Icesonde, one thread", rate, columns(path.with_suffix(".out"), ["rms_percent"])[: len(shared)]))
    rows = ([name, rounded(rate), rounded(rate / fastest), f"{misfits.mean():.3f}"] for name, rate, misfits in found)
    table("DC, three layers", "code | soundings a second | × fastest peer | mean misfit, %", rows)


def ridges(bench: Bench) -> None:
    survey, rows = surveys.ridge(), []
    for crossings, tries in ((1, 3), (bench.size(5, 2), 1)):
        count = crossings * len(survey.values)
        path = bench.write(survey, count)
        seconds, megabytes = bench.native(path, survey.flags, tries)
        score = survey.score(path.with_suffix(".out"))
        rows.append(["one thread", str(count), f"{seconds:.1f}", f"{megabytes:.0f}", *score])
        if crossings == 1:
            seconds = bench.page(path, 1, 1, "Sea ice with ridges, in two dimensions")
            score = survey.score(path.with_suffix(".page"))
            rows.append(["Chromium, one worker", str(count), f"{seconds:.1f}", "", *score])
    table("Ridges in 2D", f"run | stations | seconds | MB | {SCORE}", rows)


def scale(bench: Bench) -> None:
    def row(count: int, tries: int) -> list[str]:
        path = bench.write(bench.sea_ice, count)
        (one, megabytes), (two, _) = (bench.native(path, [], tries, threads) for threads in (1, 2))
        return [f"{count:,}", rounded(one), rounded(two), f"{one / two:.2f}", f"{megabytes:,.0f}"]

    rows = (row(bench.size(count), tries) for count, tries in ((30_000, 5), (300_000, 3), (3_000_000, 1)))
    table("Scale", "sea-ice stations | seconds, one thread | two threads | gain | MB, one thread", rows)


def page(bench: Bench) -> None:
    """The page's limit on rows is part of what is measured, so these files never shrink."""
    paths = [str(bench.sea_ice.write(bench.folder / f"{count}.csv", count)) for count in (300_000, 3_000_000)]
    runs = [in_browser("page", *paths) for _ in bench.tries(5)]

    def row(what: str) -> list[str]:
        return [what, *(f"{one:,.0f}" for one in np.quantile([run[what] for run in runs], [0.5, 0, 1]))]

    table("The page", "what | median | least | most", map(row, runs[0]))


PARTS = {
    "peers": same_data,
    "cases": cases,
    "browser": browser,
    "smooth": smooth,
    "dc": direct_current,
    "ridges": ridges,
    "scale": scale,
    "page": page,
}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"any of {', '.join(PARTS)}; by default all")
    parser.add_argument("--program", default="target/release/icesonde", help="the command line to time")
    parser.add_argument("--small", action="store_true", help="only see that it runs: few stations, and one try")
    arguments, failed = parser.parse_args(), []
    if unknown := [name for name in arguments.parts if name not in PARTS]:
        parser.error(f"there is no part {unknown[0]}")
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(arguments.program, Path(folder), arguments.small)
        for name in arguments.parts or PARTS:
            try:
                PARTS[name](bench)
            except subprocess.CalledProcessError as error:
                print(f"\nThe part {name} failed, and the others go on: {error}", file=sys.stderr)
                failed.append(name)
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main())
