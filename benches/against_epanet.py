"""Times airsplit and EPANET on the same trees, side by side, and checks that their flows agree.

    pip install owa-epanet && python3 benches/against_epanet.py

Both are timed the same way: one cold solve of a network that is already read, best of several alternating runs.
"""

import csv
import io
import math
import random
import re
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

from epanet import toolkit

ROOT: Path = Path(__file__).resolve().parent.parent
OUTLET_M3H: float = 150.0
PASCALS_PER_METRE: float = 1.2 * 9.81456
DISCHARGE_ZETA: float = 1.06
RUNS: int = 25
AGREEMENT: float = 0.002


@dataclass
class Duct:
    name: str
    source: str
    is_run: bool
    length_m: float
    diameter_mm: int
    zeta: float
    is_outlet: bool


def tree(outlets: int) -> list[Duct]:
    """Three levels of trunks, with outlets of unequal length and resistance."""
    dice: random.Random = random.Random(1)
    ducts: list[Duct] = []
    trunks: list[tuple[int, int, str]] = [(outlets, 3, "")]
    while trunks:
        left, level, source = trunks.pop()
        each: int = round(left ** (1 - 1 / level))
        is_run: bool = False
        while left > 0:
            area: float = left * OUTLET_M3H / 3600 / (2.5 + 0.8 * level)
            diameter: int = round(1000 * math.sqrt(4 * area / math.pi))
            ducts.append(Duct(f"t{len(ducts)}", source, is_run, 3.0, diameter, 0.03 if is_run else 1.0, False))
            source, is_run = ducts[-1].name, True
            if level == 1:
                length, zeta = round(dice.uniform(1, 4), 2), round(dice.uniform(3, 7), 2)
                ducts.append(Duct(f"b{len(ducts)}", source, False, length, 125, zeta, True))
            else:
                trunks.append((min(each, left), level - 1, source))
            left -= min(each, left)
    return ducts


def schedule(ducts: list[Duct], junction_zeta: str) -> str:
    """A junction_zeta of 0 leaves only constant coefficients; a blank one lets the tees follow the flows."""
    rows: list[str] = ["id,from,leg,length_m,diameter_mm,zeta,design_m3h,junction_zeta"]
    for duct in ducts:
        leg: str = "run" if duct.is_run else "branch"
        design: str = str(OUTLET_M3H) if duct.is_outlet else ""
        rows.append(f"{duct.name},{duct.source},{leg},{duct.length_m},{duct.diameter_mm},{duct.zeta},{design},{junction_zeta}")
    return "\n".join(rows) + "\n"


def network(ducts: list[Duct], pressure: float) -> str:
    """Heads are metres of air. Every outlet ends in the one room."""
    lines: list[str] = ["[RESERVOIRS]", f"fan {pressure / PASCALS_PER_METRE}", "room 0", "[JUNCTIONS]"]
    lines += [f"{duct.name} 0" for duct in ducts if not duct.is_outlet]
    lines.append("[PIPES]")
    for duct in ducts:
        end, zeta = ("room", duct.zeta + DISCHARGE_ZETA) if duct.is_outlet else (duct.name, duct.zeta)
        lines.append(f"{duct.name} {duct.source or 'fan'} {end} {duct.length_m} {duct.diameter_mm} 0.09 {zeta}")
    return "\n".join(lines + ["[OPTIONS]", "UNITS CMH", "HEADLOSS D-W", "VISCOSITY 14.76", "[END]", ""])


def airsplit(path: Path, *options: str) -> tuple[float, list[dict[str, str]]]:
    """The milliseconds of one cold solve, and the result rows."""
    command: list[str] = [str(ROOT / "target" / "release" / "airsplit"), "solve", str(path), "--stats", "--csv", "-", *options]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    return float(re.findall(r"solve_ms=(\S+)", done.stderr)[0]), list(csv.DictReader(io.StringIO(done.stdout)))


def compare(outlets: int, folder: Path) -> bool:
    ducts: list[Duct] = tree(outlets)
    constant, tees, model = folder / "constant.csv", folder / "tees.csv", folder / "tree.inp"
    constant.write_text(schedule(ducts, "0"))
    tees.write_text(schedule(ducts, ""))
    pressure: int = round(max(float(row["path_pa"]) for row in airsplit(constant)[1]))
    model.write_text(network(ducts, pressure))
    project = toolkit.createproject()
    toolkit.open(project, str(model), str(folder / "tree.rpt"), "")
    toolkit.setoption(project, toolkit.ACCURACY, 1e-6)
    toolkit.openH(project)
    times: list[tuple[float, float, float]] = []
    for _ in range(RUNS if outlets < 100_000 else 5):
        start: float = time.perf_counter()
        toolkit.initH(project, toolkit.INITFLOW)
        toolkit.runH(project)
        theirs: float = 1000 * (time.perf_counter() - start)
        ours, rows = airsplit(constant, "--pressure", str(pressure))
        times.append((theirs, ours, airsplit(tees, "--pressure", str(pressure))[0]))
    flows: list[float] = [toolkit.getlinkvalue(project, index + 1, toolkit.FLOW) for index in range(len(ducts))]
    gap: float = max(abs(flow / float(row["flow_m3h"]) - 1) for flow, row in zip(flows, rows))
    toolkit.deleteproject(project)
    theirs, ours, with_tees = (min(column) for column in zip(*times))
    print(f"| {outlets:,} | {theirs:.3g} ms | {ours:.3g} ms | {theirs / ours:.1f} | {gap:.2%} | {with_tees:.3g} ms |", flush=True)
    return gap <= AGREEMENT


def main() -> int:
    subprocess.run(["cargo", "build", "--release", "--locked"], cwd=ROOT, check=True)
    print("| Outlets | EPANET | airsplit | Ratio | Largest flow gap | airsplit, tees following the flows |")
    with tempfile.TemporaryDirectory() as folder:
        agreed: list[bool] = [compare(outlets, Path(folder)) for outlets in (100, 1000, 10_000, 100_000)]
    return 0 if all(agreed) else 1


if __name__ == "__main__":
    sys.exit(main())
