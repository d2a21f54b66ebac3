"""Times airsplit and EPANET on the same trees and rings, side by side, and checks that their flows agree.

    pip install owa-epanet && python3 benches/against_epanet.py

Each is timed on one cold solve of a network that is already read, and as a whole process from file to file. They take
turns, and each figure is a median. It needs a C compiler, which makes a program of the package's EPANET library.
"""

import csv
import io
import math
import os
import random
import re
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import epanet
from epanet import toolkit

ROOT: Path = Path(__file__).resolve().parent.parent
AIRSPLIT: Path = ROOT / "target" / "release" / "airsplit"
OUTLET_M3H: float = 150.0
PASCALS_PER_METRE: float = 1.2 * 9.81456
OUTLETS_PER_RING: int = 25
RUNS: int = 15
# Of a duct's own flow. Where a ring's two streams meet there is next to none, so there it is of one outlet's.
AGREEMENT: float = 0.002
FAN: str = "fan"
ROOM: str = "room"
EPANET_MAIN: str = """
int EN_createproject(void **project);
int EN_runproject(void *project, const char *input, const char *report, const char *output, void *progress);
int EN_deleteproject(void *project);
int main(int count, char **paths) {
    void *project;
    if (count != 3 || EN_createproject(&project)) return 1;
    int status = EN_runproject(project, paths[1], paths[2], "", 0);
    EN_deleteproject(project);
    return status > 100;
}
"""


@dataclass
class Duct:
    start: str
    end: str
    is_run: bool
    length_m: float
    diameter_mm: int
    zeta: float


class Ducts(list[Duct]):
    """Trunks in levels, whose outlets have unequal lengths and resistances."""

    def __init__(self) -> None:
        super().__init__()
        self.dice: random.Random = random.Random(1)

    def add_trunk(self, start: str, is_run: bool, outlets: float, level: int, end: str = "") -> str:
        """Sized for this many outlets. Returns the node at its end."""
        area: float = outlets * OUTLET_M3H / 3600 / (2.5 + 0.8 * level)
        diameter: int = round(1000 * math.sqrt(4 * area / math.pi))
        self.append(Duct(start, end or f"n{len(self)}", is_run, 3.0, diameter, 0.03 if is_run else 1.0))
        return self[-1].end

    def add_outlet(self, start: str) -> None:
        length, zeta = round(self.dice.uniform(1, 4), 2), round(self.dice.uniform(4, 8), 2)
        self.append(Duct(start, ROOM, False, length, 125, zeta))

    def add_ring(self, start: str) -> None:
        feed: str = self.add_trunk(start, False, OUTLETS_PER_RING, 1)
        node: str = feed
        for count in range(OUTLETS_PER_RING):
            node = self.add_trunk(node, count > 0, OUTLETS_PER_RING / 2, 1)
            self.add_outlet(node)
        self.add_trunk(node, True, OUTLETS_PER_RING / 2, 1, feed)


def build(outlets: int, has_rings: bool) -> Ducts:
    """Three levels of trunks, of which the last may be ring mains."""
    ducts: Ducts = Ducts()
    unit, last = (OUTLETS_PER_RING, 2) if has_rings else (1, 1)
    trunks: list[tuple[int, int, str]] = [(outlets // unit, 3, FAN)]
    while trunks:
        left, level, node = trunks.pop()
        each: int = round(left ** (1 - 1 / (level - last + 1)))
        is_run: bool = False
        while left > 0:
            node, is_run = ducts.add_trunk(node, is_run, left * unit, level), True
            if level > last:
                trunks.append((min(each, left), level - 1, node))
            elif has_rings:
                ducts.add_ring(node)
            else:
                ducts.add_outlet(node)
            left -= min(each, left)
    return ducts


def schedule(ducts: Ducts) -> str:
    rows: list[str] = ["id,from_node,to_node,leg,other_leg,length_m,diameter_mm,zeta,design_m3h"]
    reached: set[str] = set()
    for index, duct in enumerate(ducts):
        start: str = "" if duct.start == FAN else duct.start
        end, design = ("", OUTLET_M3H) if duct.end == ROOM else (duct.end, "")
        legs: str = ("run," if duct.is_run else "branch,") + ("branch" if end and end in reached else "")
        reached.add(end)
        rows.append(f"d{index},{start},{end},{legs},{duct.length_m},{duct.diameter_mm},{duct.zeta},{design}")
    return "\n".join(rows) + "\n"


def network(ducts: Ducts, pressure: float) -> str:
    """Heads are metres of air. Every outlet ends in the one room."""
    lines: list[str] = ["[RESERVOIRS]", f"{FAN} {pressure / PASCALS_PER_METRE}", f"{ROOM} 0", "[JUNCTIONS]"]
    lines += [f"{node} 0" for node in dict.fromkeys(duct.end for duct in ducts) if node != ROOM]
    lines.append("[PIPES]")
    for index, duct in enumerate(ducts):
        lines.append(f"d{index} {duct.start} {duct.end} {duct.length_m} {duct.diameter_mm} 0.09 {duct.zeta}")
    lines += ["[OPTIONS]", "UNITS CMH", "HEADLOSS D-W", "VISCOSITY 14.76", "ACCURACY 0.000001"]
    return "\n".join(lines + ["[REPORT]", "LINKS ALL", "[END]", ""])


def build_epanet(folder: Path) -> Path:
    """Python's own start would count against EPANET."""
    library: Path = next(Path(epanet.__file__).parent.glob("libepanet2.*"))
    source, program = folder / "epanet.c", folder / "epanet"
    source.write_text(EPANET_MAIN)
    subprocess.run(["cc", source, library, "-lm", f"-Wl,-rpath,{library.parent}", "-o", program], check=True)
    return program


def solve(path: Path, *options: str) -> tuple[float, list[dict[str, str]]]:
    """The milliseconds of one cold solve by airsplit, and its result rows."""
    command: list[str | Path] = [AIRSPLIT, "solve", path, "--stats", "--csv", "-", *options]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    return float(re.findall(r"solve_ms=(\S+)", done.stderr)[0]), list(csv.DictReader(io.StringIO(done.stdout)))


def timed(work: Callable[[], object]) -> float:
    start: float = time.perf_counter()
    work()
    return 1000 * (time.perf_counter() - start)


def process(command: list[str | Path], output: Path) -> float:
    with output.open("w") as out:
        return timed(lambda: subprocess.run(command, stdout=out, stderr=subprocess.DEVNULL, cwd=output.parent, check=True))


def medians(runs: int, *timers: Callable[[], float]) -> list[float]:
    turns: list[list[float]] = [[timer() for timer in timers] for _ in range(runs)]
    return [statistics.median(times) for times in zip(*turns)]


@contextmanager
def one_core() -> Iterator[None]:
    """Shared cores differ in speed from moment to moment, so work on one thread is compared on the same one."""
    if sys.platform != "linux":
        yield
        return
    cores: set[int] = os.sched_getaffinity(0)
    os.sched_setaffinity(0, {min(cores)})
    try:
        yield
    finally:
        os.sched_setaffinity(0, cores)


def compare(outlets: int, has_rings: bool, folder: Path, program: Path) -> bool:
    ducts: Ducts = build(outlets, has_rings)
    table, model, report, shown = (folder / name for name in ("ducts.csv", "ducts.inp", "ducts.rpt", "shown.txt"))
    table.write_text(schedule(ducts))
    pressure: int = round(max(float(row["path_pa"]) for row in solve(table, "--given-losses")[1]))
    model.write_text(network(ducts, pressure))
    options: list[str] = ["--pressure", str(pressure), "--given-losses"]
    runs: int = RUNS if outlets < 100_000 else 11

    project = toolkit.createproject()
    toolkit.open(project, str(model), str(report), "")
    toolkit.setoption(project, toolkit.ACCURACY, 1e-6)
    toolkit.openH(project)
    with one_core():
        their_solve, our_solve = medians(
            runs,
            lambda: timed(lambda: (toolkit.initH(project, toolkit.INITFLOW), toolkit.runH(project))),
            lambda: solve(table, *options)[0],
        )
    flows: list[float] = [toolkit.getlinkvalue(project, index + 1, toolkit.FLOW) for index in range(len(ducts))]
    toolkit.deleteproject(project)
    least: float = OUTLET_M3H if has_rings else 0.0
    pairs = zip(flows, solve(table, *options)[1], strict=True)
    gap: float = max(abs(flow - float(row["flow_m3h"])) / max(abs(flow), least) for flow, row in pairs)

    ours: list[str | Path] = [AIRSPLIT, "solve", table, *options, "--csv"]
    their_run, our_run, with_table = medians(
        runs,
        lambda: process([program, model, report], shown),
        lambda: process([*ours, "-"], folder / "results.csv"),
        lambda: process([*ours, folder / "results.csv"], shown),
    )
    rings: int = outlets // OUTLETS_PER_RING if has_rings else 0
    times: list[float] = [their_solve, our_solve, their_solve / our_solve, their_run, our_run, their_run / our_run]
    cells: list[str] = [f"{outlets:,}", f"{rings:,}", *(f"{figure:.3g}" for figure in [*times, their_run / with_table])]
    print(f"| {' | '.join(cells)} | {gap:.2%} |", flush=True)
    return gap <= AGREEMENT


def growth(has_rings: bool, folder: Path) -> float:
    """airsplit's time per outlet from file to file at 100,000 outlets, over that at 10,000."""

    def timer(outlets: int) -> Callable[[], float]:
        table: Path = folder / f"{outlets}.csv"
        table.write_text(schedule(build(outlets, has_rings)))
        command: list[str | Path] = [AIRSPLIT, "solve", table, "--pressure", "300", "--given-losses", "--csv", "-"]
        return lambda: process(command, table.with_suffix(".out")) / outlets

    small, large = medians(RUNS, timer(10_000), timer(100_000))
    return large / small


def main() -> int:
    subprocess.run(["cargo", "build", "--release", "--locked"], cwd=ROOT, check=True)
    print("| Outlets | Rings | Solve, ms: EPANET | airsplit | Ratio ", end="")
    print("| File to file, ms: EPANET | airsplit | Ratio | With the readable table too | Largest flow gap |")
    cases: list[tuple[int, bool]] = [(outlets, has_rings) for has_rings in (False, True) for outlets in (100, 1000, 10_000, 100_000)]
    with tempfile.TemporaryDirectory() as name:
        program: Path = build_epanet(Path(name))
        agreed: list[bool] = [compare(outlets, has_rings, Path(name), program) for outlets, has_rings in cases]
        trees, rings = (growth(has_rings, Path(name)) for has_rings in (False, True))
    print(f"\nTime per outlet at 100,000 over that at 10,000: {trees:.2f} on trees, {rings:.2f} on rings")
    return 0 if all(agreed) else 1


if __name__ == "__main__":
    sys.exit(main())
