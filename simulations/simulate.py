#!/usr/bin/env python3
"""Simulates trunks by steady RANS: OpenFOAM's simpleFoam, with k-omega SST and wall functions.

    simulate.py TRUNKS.csv OUT.csv [NAME ...]

Runs the named trunks, or all, and adds each to OUT.csv. One that OUT.csv already has is skipped.
KEEP=folder keeps each mean field as a .npz.
"""
import math
import os
import re
import shutil
import subprocess
import sys
import tempfile
from dataclasses import replace
from pathlib import Path

import numpy as np

from mesh import HEADER, Cells, inlet, write_mesh
from trunk import VISCOSITY, Trunk, append_trunk, read_trunks

GENTLE_STEPS: int = 150  # First-order and heavily relaxed, since the real scheme can fail from a potential flow.
SAMPLE_STEPS: int = 60
SETTLED: float = 0.004  # A run ends early once no outlet has moved by this much of the mean flow in four samples.
DIVERGED: float = 1  # A run whose outlets still swing by the whole mean flow has no mean to speak of.
STATION: float = 0.6  # The pressure is read this far from the inlet.
# Where Debian keeps OpenFOAM. Keeping freed memory saves a tenth of the time.
ENVIRONMENT: dict[str, str] = {'WM_PROJECT_DIR': '/usr/share/openfoam', 'MALLOC_TRIM_THRESHOLD_': '1000000000',
                               'MALLOC_MMAP_THRESHOLD_': '30000000'}


def write(folder: Path, path: str, body: str, kind: str = 'dictionary') -> None:
    (folder / path).write_text(HEADER % (kind, Path(path).name) + body)


def write_start(folder: Path, trunk: Trunk, cells: Cells) -> None:
    def field(name: str, units: str, value: str, at_inlet: str, at_outlets: str, at_walls: str) -> None:
        body = (f'dimensions [{units}];internalField @;boundaryField{{inlet{{type {at_inlet};}} "outlet.*"{{type {at_outlets};}} '
                f'walls{{type {at_walls};}} sides{{type {"symmetryPlane" if trunk.height else "empty"};}}}}')
        write(folder, f'0/{name}', body.replace('@', f'uniform {value}'), 'volVectorField' if name == 'U' else 'volScalarField')

    fixed, leaving, free = 'fixedValue;value @', 'inletOutlet;inletValue @;value @', 'zeroGradient'
    field('U', '0 1 -1 0 0 0 0', '(0 0 0)', 'fixedValue;value uniform (1 0 0)', leaving, 'noSlip')
    field('p', '0 2 -2 0 0 0 0', '0', free, fixed, free)
    field('k', '0 2 -2 0 0 0 0', '0.00375', fixed, leaving, 'kqRWallFunction;value @')
    field('omega', '0 0 -1 0 0 0 0', '1.6', fixed, leaving, 'omegaWallFunction;value @')
    field('nut', '0 2 -1 0 0 0 0', '0', 'calculated;value @', 'calculated;value @', 'nutUSpaldingWallFunction;value @')
    write(folder, 'constant/transportProperties', f'transportModel Newtonian;nu {VISCOSITY};')
    write(folder, 'constant/turbulenceProperties', 'simulationType RAS;RAS{RASModel kOmegaSST;turbulence on;}')
    diffusers = ''
    for branch, (tee, length) in enumerate(zip(trunk.tees, cells.diffuser_lengths)):
        if tee.diffuser:
            drag = tee.diffuser / length
            diffusers += (f'diffuser{branch}{{type explicitPorositySource;explicitPorositySourceCoeffs{{selectionMode cellZone;'
                          f'cellZone diffuser{branch};type DarcyForchheimer;d (0 0 0);f ({drag} {drag} {drag});'
                          'coordinateSystem{origin (0 0 0);e1 (1 0 0);e2 (0 1 0);}}}\n')
    write(folder, 'constant/fvOptions', diffusers)


def start(program: str, folder: Path, last_step: int, is_gentle: bool) -> subprocess.Popen:
    write(folder, 'system/controlDict', f'startFrom latestTime;stopAt endTime;endTime {last_step};deltaT 1;'
          f'writeControl timeStep;writeInterval {GENTLE_STEPS if is_gentle else SAMPLE_STEPS};')
    write(folder, 'system/fvSchemes', 'ddtSchemes{default steadyState;} '
          'gradSchemes{default Gauss linear;limited cellLimited Gauss linear 1;} '
          f'divSchemes{{default Gauss linear;div(phi,U) bounded Gauss {"upwind" if is_gentle else "linearUpwind limited"};'
          'div(phi,k) bounded Gauss upwind;div(phi,omega) bounded Gauss upwind;} '
          'laplacianSchemes{default Gauss linear limited 0.33;} interpolationSchemes{default linear;} '
          'snGradSchemes{default limited 0.33;} wallDist{method meshWave;}')
    gentle = 'SIMPLE{} relaxationFactors{fields{p 0.2;} equations{".*" 0.6;}}'
    brisk = 'SIMPLE{consistent yes;} relaxationFactors{equations{U 0.8;".*" 0.75;}}'
    write(folder, 'system/fvSolution', 'solvers{"(p|Phi)"{solver GAMG;smoother GaussSeidel;tolerance 1e-7;relTol 0.1;maxIter 30;} '
          '"(U|k|omega)"{solver smoothSolver;smoother symGaussSeidel;tolerance 1e-8;relTol 0.1;}} '
          'potentialFlow{nNonOrthogonalCorrectors 6;} ' + (gentle if is_gentle else brisk))
    return subprocess.Popen([program, '-case', folder], stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True,
                            env={**ENVIRONMENT, **os.environ})


def values(text: str, after: str) -> np.ndarray:
    """The first list of numbers or vectors that follows a word."""
    found = re.search(after + r'\s.*?nonuniform List<\w+>\s*(\d+)\s*\((.*?)\)\s*;', text, re.S)
    return np.array(found[2].replace('(', ' ').replace(')', ' ').split(), float).reshape(int(found[1]), -1)


def sample(step: Path, trunk: Trunk, cells: Cells) -> tuple[np.ndarray, np.ndarray]:
    """The pressure coefficient followed by the shares, and the field of velocity and pressure."""
    pressure, velocity = (values((step / name).read_text(), 'internalField') for name in ('p', 'U'))
    ends = (step / 'phi').read_text().split('boundaryField')[1]
    flows = np.array([values(ends, f'outlet{branch}').sum() for branch in range(len(trunk.tees))])
    weights = cells.volumes * np.clip(1 - abs(cells.centres[:, 0] - inlet(trunk) - STATION) / .4, 0, None)
    bore = 2 * trunk.height / (1 + trunk.height) if trunk.height else 2
    friction = (1.8 * math.log10(bore / VISCOSITY / 6.9)) ** -2 * (-inlet(trunk) - STATION) / bore
    zeta = 2 * np.average(pressure[:, 0] + velocity[:, 0] ** 2, weights=weights) - 1 - friction
    return np.array([zeta, *flows / flows.sum()]), np.hstack([velocity, pressure])


def swing(samples: list[tuple[np.ndarray, np.ndarray]]) -> float:
    results = np.array([result for result, _ in samples])
    zetas, shares = results[:, 0], results[:, 1:]
    if shares.shape[1] == 1:
        return np.ptp(zetas) / zetas.mean()  # A lone tee has all the air, so only its pressure can move.
    return np.ptp(shares, axis=0).max() * shares.shape[1]


def simulate(trunk: Trunk, folder: Path) -> Trunk:
    for part in ('0', 'system', 'constant/polyMesh'):
        (folder / part).mkdir(parents=True)
    cells = write_mesh(folder, trunk)
    write_start(folder, trunk, cells)
    for program, steps in (('potentialFoam', 0), ('simpleFoam', GENTLE_STEPS)):
        process = start(program, folder, steps, True)
        log, _ = process.communicate()
        if process.returncode:
            raise ChildProcessError(log[-2000:])

    samples, last_step = [], round(1650 / trunk.cell / SAMPLE_STEPS) * SAMPLE_STEPS
    process = start('simpleFoam', folder, last_step + 1, False)
    for line in process.stdout:
        # A step's files are whole once the next step has begun.
        step = folder / str(int(line[7:]) - 1) if line.startswith('Time = ') else None
        if step and step.exists() and int(step.name) > GENTLE_STEPS:
            samples.append(sample(step, trunk, cells))
            shutil.rmtree(step)
            if len(samples) > 4 and swing(samples[-4:]) < SETTLED:
                samples = samples[-4:]
                process.kill()
                break
    else:
        if process.wait():
            raise ChildProcessError('simpleFoam failed')
        samples = samples[-round(.45 * len(samples)):]

    if not swing(samples) < DIVERGED:
        raise ChildProcessError('the flows did not settle')
    mean, field = (np.mean(part, axis=0) for part in zip(*samples))
    if 'KEEP' in os.environ:
        np.savez(Path(os.environ['KEEP'], trunk.name), centres=cells.centres, volumes=cells.volumes, field=field)
    return replace(trunk, zeta=mean[0], shares=tuple(mean[1:]), swing=swing(samples))


def main(table: Path, out: Path, names: list[str]) -> None:
    for trunk in read_trunks(table):
        done = [row.name for row in read_trunks(out)] if out.exists() else []
        if trunk.name in done or (names and trunk.name not in names):
            continue
        with tempfile.TemporaryDirectory() as folder:
            try:
                append_trunk(out, simulate(trunk, Path(folder)))
            except ChildProcessError as error:
                print(f'{trunk.name}: {error}', file=sys.stderr)


if __name__ == '__main__':
    main(Path(sys.argv[1]), Path(sys.argv[2]), sys.argv[3:])
