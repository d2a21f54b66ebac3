"""The plate law and its wake, for many trunks at once. docs/model.md has the equations, and the names are the code's.

Every array is indexed by tee, and its last axis by trunk. Pressures are multiples of the inlet's dynamic pressure.
"""
from dataclasses import dataclass
from types import SimpleNamespace

import numpy as np

from trunk import BRANCH_LENGTH, VISCOSITY, Trunk

PLANE_HEIGHT: float = 100  # A plane case counts as a duct of this height.
MAX_STEPS: int = 120


@dataclass
class State:
    """The tees of all trunks at given shares of the air."""
    paths: np.ndarray  # What the way to each outlet loses, from the first tee.
    heads: np.ndarray  # The same, from the outlet's own tee.
    stirred: np.ndarray  # w times the dynamic pressure.
    branch_losses: np.ndarray


def geometry(trunks: list[Trunk]) -> SimpleNamespace:
    """A trunk with fewer tees than the longest repeats its last one, which `exists` marks."""
    counts = np.array([len(trunk.tees) for trunk in trunks])
    places = np.arange(counts.max())[:, None]

    def column(name: str, ahead: int = 0) -> np.ndarray:
        return np.array([[getattr(trunk.tees[min(place + ahead, len(trunk.tees) - 1)], name) for trunk in trunks]
                         for place in range(counts.max())])

    height = np.array([trunk.height or PLANE_HEIGHT for trunk in trunks])
    is_round = np.array([trunk.shape == 'round' for trunk in trunks])
    width, opening, gate = column('width'), column('opening'), column('gate')
    side = opening * np.where(is_round, np.sqrt(np.pi) / 2, 1)
    branch_height = np.where(is_round, side, [trunk.branch_height or PLANE_HEIGHT for trunk in trunks])
    sine = np.where(gate > 0, gate * width / np.maximum(column('plate'), 1e-9), .5)
    along, spare, run_width = side * np.sqrt(1 - sine ** 2), height - branch_height, column('width', 1)
    return SimpleNamespace(
        counts=counts, exists=places < counts, is_cap=places >= counts - 1, has_plate=gate > 0,
        gate=np.where(gate > 0, gate, .5), sine=sine, wall=column('wall'), diffuser=column('diffuser'), width=width,
        run_width=run_width, distance=column('spacing', 1), run_bore=2 * run_width * height / (run_width + height),
        branch_area=side * branch_height / height, branch_length=BRANCH_LENGTH * opening, lowness=spare / height,
        branch_bore=np.where(is_round, opening, 2 * side * branch_height / (side + branch_height)),
        sides=along * spare / (branch_height * (along + spare)))


def positive(value: np.ndarray) -> np.ndarray:
    return np.maximum(value, 0)


def friction(speed: np.ndarray, bore: np.ndarray, length: np.ndarray) -> np.ndarray:
    reynolds = np.maximum(abs(speed) * bore / VISCOSITY, 2000)
    return (1.8 * np.log10(reynolds / 6.9)) ** -2 * length / bore * speed * abs(speed)


def evaluate(trunks: SimpleNamespace, constants: dict[str, float], shares: np.ndarray) -> State:
    c = SimpleNamespace(**constants)
    skew = stir = lost = np.zeros_like(shares[0])
    rows = []
    for place, (flow, common) in enumerate(zip(shares, np.cumsum(shares[::-1], 0)[::-1])):
        tee = SimpleNamespace(**{name: values[place] for name, values in vars(trunks).items() if values.ndim == 2})
        to_branch, to_run = positive(flow), positive(common - flow)
        q = to_branch / (to_branch + to_run + 1e-12)
        vc, vb, vs = (to_branch + to_run + 1e-12) / tee.width, to_branch / tee.branch_area, to_run / tee.run_width
        stream, g, u, w = positive(common) / tee.width, tee.gate, skew * tee.wall, stir
        levelled_u, levelled_w = u / (1 + 2 * w), w / (1 + 2 * w)

        gap, m = to_run / tee.width / (1 - g), to_branch / tee.width / g
        jet = gap + .86 * (gap - vc) / g ** .5 + .19 * tee.sine * vc
        slowing = c.JET_BY_SKEW * u + c.JET_BY_STIR * w - c.JET_BY_SQUARE * levelled_u ** 2
        excess = positive(jet - stream * g ** .5 * slowing - vs)
        narrowing = .95 / (tee.sine * (1 + .72 * tee.sides)) + .85
        throat, mouth = vb * narrowing, positive(m + (m - vc) / (1 - g) ** .5)
        backflow = positive(-flow) * np.maximum(1 / (tee.width * g), narrowing / tee.branch_area)
        exchange = stream ** 2 * ((c.EXCHANGE_BY_SKEW - c.SKEW_BY_SLOPE * tee.sine) * levelled_u
                                  + (c.EXCHANGE_BY_STIR + c.STIR_BY_SLOPE * tee.sine) * levelled_w - c.EXCHANGE_BY_SHARE * q * w)
        passing = vc + stream * (c.PASSING_BY_SKEW * u - c.PASSING_BY_STIR * w)
        left = np.exp(-c.DECAY * tee.distance / tee.run_width)

        past_plate = excess ** 2 * (1 - c.UNMIXED * left) + .49 * positive(vc - vs) ** 3 / vc - q * exchange
        by_plate = ((throat ** 8 + mouth ** 8) ** .125 - vb) ** 2 + .32 * positive(passing - vb) ** 2 + (1 - q) * exchange - backflow ** 2
        by_tee = vc ** 2 + vb ** 2 - 2 * np.cos(np.radians(67.5)) * vc * vb + stream ** 2 * c.PLAIN_BY_STIR * w
        by_cap = .55 * vc ** 2 + (.46 + .18 * tee.lowness) * vb ** 2 + stream ** 2 * c.CAP_IN_JET * (levelled_w - levelled_u)
        into_branch = np.where(tee.is_cap, by_cap, np.where(tee.has_plate, by_plate, by_tee))

        speed = flow / tee.branch_area
        head = into_branch + friction(speed, tee.branch_bore, tee.branch_length) + (1 + tee.diffuser) * speed * abs(speed)
        rows.append((lost + head, head, w * stream ** 2, abs(into_branch)))
        lost = lost + np.where(tee.has_plate, past_plate, .4 * (vc - vs) ** 2)
        lost = lost + friction((common - flow) / tee.run_width, tee.run_bore, tee.distance)

        dead = excess / (excess + vs + 1e-12)
        made = tee.has_plate * c.MADE * (1 - q) * dead ** 2 / ((1 - .95 * dead) * (1 + c.LOW_BRANCH * tee.sides))
        skew = left * np.where(tee.has_plate, made * tee.wall, skew / (1 - .9 * q))
        stir = left * (made + np.where(tee.has_plate, 1.3, 1) * stir / (1 - .9 * q))
        skew, stir = skew / (1 + .2 * stir), stir / (1 + .2 * stir)
    return State(*(np.array(values) for values in zip(*rows)))


def solve(trunks: SimpleNamespace, constants: dict[str, float]) -> np.ndarray:
    """The shares at which all paths lose the same, by Newton's method from equal shares. Inertia steadies its first steps."""
    shares, size = trunks.exists / trunks.counts, len(trunks.exists)
    nudges = 1e-7 * np.eye(size, size + 1, 1)[:, :, None]
    for step in range(MAX_STEPS):
        trials = shares[:, None] + nudges
        paths = evaluate(trunks, constants, trials).paths
        gaps = np.where(trunks.exists[:, None], paths - paths[0], trials)
        gaps[0] = trials.sum(0) - 1
        largest = abs(gaps[:, 0]).max(0)
        if largest.max() < 1e-10:
            break
        inertia = np.minimum(largest, 1) * trunks.counts * (2 if step > 6 else .3)
        slopes = ((gaps[:, 1:] - gaps[:, :1]) / 1e-7).transpose(2, 0, 1) + inertia[:, None, None] * np.diag([0] + [1] * (size - 1))
        change = np.linalg.solve(slopes, -gaps[:, 0].T[:, :, None])[:, :, 0].T
        shares = shares + change / np.maximum(4 * trunks.counts * abs(change).max(0), 1)
    return shares


def bands(trunks: SimpleNamespace, state: State, shares: np.ndarray, weights: np.ndarray) -> np.ndarray:
    """Each outlet's band. The weights are those of the wake and of the branch's loss."""
    doubt = weights[0] * state.stirred + weights[1] * state.branch_losses
    errors = np.minimum(doubt / (2 * np.maximum(state.heads, 1e-12)), 1) * ~trunks.is_cap
    q = abs(shares) / (abs(shares) + abs(np.cumsum(shares[::-1], 0)[::-1] - shares) + 1e-12)
    along_runs = np.cumsum((errors * q) ** 2, 0) - (errors * q) ** 2
    return np.minimum(np.sqrt(along_runs + (errors * (1 - q)) ** 2), 1)
