#!/usr/bin/env python3
"""Balances trunks with the program, simulates them at its gates, and prints what each outlet then gets.

    close_loop.py AIRSPLIT TRUNKS.csv OUT.csv

Takes the trunks marked `loop`. The gates that they have in the table only say which tees have plates.
"""
import csv
import subprocess
import sys
import tempfile
from pathlib import Path

from law import PLANE_HEIGHT
from simulate import simulate
from trunk import BRANCH_LENGTH, VISCOSITY, Trunk, append_trunk, read_trunks

INLET_SPEED: float = 1.81e-5 / 1.2 / VISCOSITY  # In m/s, for standard air in a trunk 1 m wide.


def schedule(trunk: Trunk) -> str:
    height, branch_height = (1000 * (value or PLANE_HEIGHT) for value in (trunk.height, trunk.branch_height))
    design = 3.6 * height * INLET_SPEED / len(trunk.tees)
    rows = ['id,from,leg,length_m,size_mm,roughness_mm,design_m3h,outlet_zeta,gate,plate_mm,side']
    for number, tee in enumerate(trunk.tees, 1):
        feeder = f't{number - 1},run' if number > 1 else ','
        size = f'{1000 * tee.opening:g}' + ('' if trunk.shape == 'round' else f'x{branch_height:g}')
        plate = f'{tee.gate},{1000 * tee.plate:g}' if tee.gate else ','
        rows.append(f't{number},{feeder},{tee.spacing},{1000 * tee.width:g}x{height:g},0,,,,,')
        rows.append(f'b{number},t{number},branch,{BRANCH_LENGTH * tee.opening:g},{size},0,{design:g},{1 + tee.diffuser},'
                    f'{plate},{"right" if tee.wall > 0 else "left"}')
    return '\n'.join(rows)


def balance(program: str, trunk: Trunk, folder: Path) -> list[float]:
    """Gives the trunk the program's gates, and returns each outlet's band in percent."""
    (folder / 'trunk.csv').write_text(schedule(trunk))
    result = subprocess.run([program, 'balance', folder / 'trunk.csv', '--csv', '-'], capture_output=True, text=True, check=True)
    outlets = [row for row in csv.DictReader(result.stdout.splitlines()) if row['design_m3h']]
    for tee, outlet in zip(trunk.tees, outlets):
        tee.gate = round(float(outlet['gate'] or 0), 3)
    return [float(outlet['band_pct']) for outlet in outlets]


def main(program: str, table: Path, out: Path) -> None:
    for trunk in (trunk for trunk in read_trunks(table) if trunk.use == 'loop'):
        with tempfile.TemporaryDirectory() as folder:
            bands = balance(program, trunk, Path(folder))
            built = simulate(trunk, Path(folder))
        append_trunk(out, built)
        outlets = (f'{100 * (share * len(bands) - 1):+.1f} (±{band:.0f})' for share, band in zip(built.shares, bands))
        print(trunk.name, ', '.join(outlets), flush=True)


if __name__ == '__main__':
    main(sys.argv[1], Path(sys.argv[2]), Path(sys.argv[3]))
