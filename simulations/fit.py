#!/usr/bin/env python3
"""Fits the wake's constants and the bands' weights to the trunks marked `fit`, and prints them as Rust.

    fit.py trunks.csv
"""
import sys
from pathlib import Path
from types import SimpleNamespace

import numpy as np
from scipy.optimize import least_squares, minimize

import law
from trunk import Trunk, read_trunks

# The fit has many shallow minima, so it starts near the best that was found.
START: dict[str, float] = dict(
    MADE=.206, LOW_BRANCH=.65, DECAY=.226, UNMIXED=.465, JET_BY_SKEW=24, JET_BY_STIR=9.1, JET_BY_SQUARE=157,
    PASSING_BY_SKEW=89, PASSING_BY_STIR=72, EXCHANGE_BY_SKEW=24.6, SKEW_BY_SLOPE=29.5, EXCHANGE_BY_STIR=20,
    STIR_BY_SLOPE=25, EXCHANGE_BY_SHARE=99, PLAIN_BY_STIR=21.6, CAP_IN_JET=21.2)
MOST: dict[str, float] = dict(UNMIXED=1)  # So that no loss can turn negative.
USUAL_TEES: int = 5  # A longer trunk counts for no more than one with this many tees.
UNSTEADY: float = 0.3  # A run that swings by this much of the mean flow has half the weight.
OUTLIER: float = 0.15  # A greater error counts less and less: where a jet flips to the other wall, no smooth law follows.
PRESSURE_WEIGHT: float = 0.7
HELD_SHARE: float = 0.92  # Of the fitted outlets, within their bands. New trunks are missed by a little more.


def simulated_shares(trunks: list[Trunk]) -> np.ndarray:
    longest = max(len(trunk.tees) for trunk in trunks)
    return np.array([[*trunk.shares, *[0] * (longest - len(trunk.tees))] for trunk in trunks]).T


def outlet_errors(trunks: list[Trunk], shapes: SimpleNamespace, shares: np.ndarray) -> np.ndarray:
    """As shares of each trunk's mean flow."""
    return (shares - simulated_shares(trunks)) * shapes.counts


def fit_wake(trunks: list[Trunk]) -> dict[str, float]:
    shapes = law.geometry(trunks)
    weights = (1 + (np.array([trunk.swing for trunk in trunks]) / UNSTEADY) ** 2) ** -.5
    weights *= np.minimum(USUAL_TEES / shapes.counts, 1) ** .5
    zetas = np.array([trunk.zeta for trunk in trunks])

    def misses(values: np.ndarray) -> np.ndarray:
        constants = dict(zip(START, values))
        shares = law.solve(shapes, constants)
        pressures = law.evaluate(shapes, constants, shares).paths[0]
        flows = (outlet_errors(trunks, shapes, shares) * weights)[shapes.exists]
        return np.concatenate([flows, PRESSURE_WEIGHT * np.log(abs(pressures / zetas))])

    start = np.array([*START.values()])
    most = [MOST.get(name, np.inf) for name in START]
    found = least_squares(misses, start, bounds=(0, most), x_scale=start, diff_step=1e-4, ftol=1e-4,
                          loss='cauchy', f_scale=OUTLIER)
    return {name: float(f'{value:.3g}') for name, value in zip(START, found.x)}


def fit_bands(trunks: list[Trunk], constants: dict[str, float]) -> np.ndarray:
    """Quantile regression: the weights at which the bands hold their share of the outlets most tightly."""
    shapes = law.geometry(trunks)
    shares = law.solve(shapes, constants)
    state, errors = law.evaluate(shapes, constants, shares), abs(outlet_errors(trunks, shapes, shares))

    def cost(weights: np.ndarray) -> float:
        excess = (errors - law.bands(shapes, state, shares, abs(weights)))[shapes.exists]
        return np.maximum(HELD_SHARE * excess, (HELD_SHARE - 1) * excess).sum()

    return abs(minimize(cost, [5, .2], method='Nelder-Mead').x)


def mesh_factor(all_trunks: list[Trunk], constants: dict[str, float]) -> float:
    """How much the law's error grows if the change to a finer mesh is added to it, as an independent error."""
    finer = [trunk for trunk in all_trunks if trunk.use == 'finer']
    by_name = {trunk.name: trunk for trunk in all_trunks}
    usual = [by_name[trunk.name.removesuffix('f')] for trunk in finer]
    shapes = law.geometry(usual)
    by_mesh = outlet_errors(usual, shapes, simulated_shares(finer))
    by_law = outlet_errors(usual, shapes, law.solve(shapes, constants))
    for trunk, coarse, change in zip(finer, usual, abs(by_mesh).max(0)):
        print(f'// {trunk.name}: the worst outlet moves by {change:.1%}, and the pressure by {trunk.zeta / coarse.zeta - 1:+.1%}.')
    return float(np.sqrt(1 + (by_mesh ** 2).sum() / (by_law ** 2).sum()))


def main(table: Path) -> None:
    all_trunks = read_trunks(table)
    trunks = [trunk for trunk in all_trunks if trunk.use == 'fit']
    constants = fit_wake(trunks)
    factor = mesh_factor(all_trunks, constants)
    print(f'// {len(trunks)} trunks. The meshes widen the bands by a factor of {factor:.2f}.')
    constants.update(zip(('DOUBT_BY_WAKE', 'DOUBT_BY_LOSS'), factor * fit_bands(trunks, constants)))
    for name, value in constants.items():
        print(f'const {name}: f64 = {float(f"{value:.3g}")};')


if __name__ == '__main__':
    main(Path(sys.argv[1]))
