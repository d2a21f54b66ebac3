"""A capped trunk with its branches, and the table that holds such trunks. Lengths are in widths B of the first duct."""
import csv
from dataclasses import dataclass, fields
from pathlib import Path

VISCOSITY: float = 6e-6  # The air enters at a speed of 1, so Re is 167,000 on B.
APPROACH: float = 2.5  # The straight length before the tip of the first plate.
BRANCH_LENGTH: float = 12  # In lengths of the branch's opening.


@dataclass
class Tee:
    spacing: float  # From the hinge of the tee before, or 0 for the first.
    width: float  # Of the duct that arrives.
    opening: float  # The branch's side along the trunk, or its diameter.
    plate: float  # The plate's length.
    gate: float  # b/B, or 0 for a plain tee.
    wall: float  # 1 for the right wall, -1 for the left.
    diffuser: float  # The loss coefficient of the branch's end, besides its discharge.


@dataclass
class Trunk:
    name: str
    use: str  # What the run is for: fit, aside, finer, cap or loop.
    height: float  # 0 makes the case plane.
    branch_height: float
    shape: str  # Of the branches: rectangular or round.
    cell: float  # Scales every cell of the plan.
    tees: list[Tee]  # The cap stands at the last one's hinge.
    zeta: float = 0  # The total pressure at the first tee, over the dynamic pressure there.
    shares: tuple[float, ...] = ()  # Of the air, for each branch.
    swing: float = 0  # How far an outlet still moved at the end, over the mean flow.


TEE_COLUMNS: list[str] = [field.name for field in fields(Tee)]
COLUMNS: list[str] = ['name', 'use', 'height', 'branch_height', 'shape', 'cell', *TEE_COLUMNS, 'zeta', 'shares', 'swing']


def read_trunks(path: Path) -> list[Trunk]:
    def numbers(text: str) -> tuple[float, ...]:
        return tuple(float(word) for word in text.split())

    trunks = []
    for row in csv.DictReader(path.read_text().splitlines()):
        tees = [Tee(*values) for values in zip(*(numbers(row[column]) for column in TEE_COLUMNS))]
        trunks.append(Trunk(row['name'], row['use'], float(row['height']), float(row['branch_height']), row['shape'],
                            float(row['cell']), tees, float(row['zeta']), numbers(row['shares']), float(row['swing'])))
    return trunks


def append_trunk(path: Path, trunk: Trunk) -> None:
    def words(values: list[float]) -> str:
        return ' '.join(f'{value:.4g}' for value in values)

    tees = [words([getattr(tee, column) for tee in trunk.tees]) for column in TEE_COLUMNS]
    row = [trunk.name, trunk.use, words([trunk.height]), words([trunk.branch_height]), trunk.shape, words([trunk.cell]),
           *tees, words([trunk.zeta]), words(trunk.shares), f'{trunk.swing:.3f}']
    header = '' if path.exists() else ','.join(COLUMNS) + '\n'
    with path.open('a') as table:
        table.write(header + ','.join(row) + '\n')
