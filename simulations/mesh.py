"""Meshes a trunk: gmsh divides the plan, which is then raised in layers from the plane of symmetry."""
import math
from dataclasses import dataclass
from pathlib import Path

import gmsh
import numpy as np

from trunk import APPROACH, BRANCH_LENGTH, Tee, Trunk

HEADER: str = 'FoamFile{version 2.0;format ascii;class %s;object %s;}\n'
PLATE_ROOT: float = 0.006  # The plate's thickness at its hinge.
TAPER: float = 0.6  # The length over which a trunk steps down, just after a tee.
DIFFUSER_START: float = 9  # In openings along the branch. The loss is spread from there to the end.


@dataclass
class Mouth:
    """Where a branch leaves the trunk."""
    tee: Tee
    hinge: float
    y: float

    def depth(self, y: np.ndarray) -> np.ndarray:
        """The distance along the branch, in openings."""
        return (self.y - y) * self.tee.wall / self.tee.opening


@dataclass
class Cells:
    centres: np.ndarray
    volumes: np.ndarray
    diffuser_lengths: list[float]


def mouths(trunk: Trunk) -> list[Mouth]:
    hinges = np.cumsum([tee.spacing for tee in trunk.tees])
    return [Mouth(tee, hinge, -tee.wall * tee.width / 2) for tee, hinge in zip(trunk.tees, hinges)]


def inlet(trunk: Trunk) -> float:
    return -APPROACH - trunk.tees[0].plate


def grade(line: int, length: float, first: float, last: float) -> None:
    """Divides a line into cells that grow evenly from one size to the other."""
    last = max(last, 1.001 * first)
    count = max(round(length * math.log(last / first) / (last - first)), 4)
    gmsh.model.geo.mesh.setTransfiniteCurve(line, count + 1, 'Progression', (last / first) ** (1 / (count - 1)))


def divide_plan(trunk: Trunk) -> tuple[np.ndarray, list[tuple[list[int], int]]]:
    """The plan's points, and each cell's corners, anticlockwise, with the number of its branch or -1."""
    gmsh.initialize()
    gmsh.option.setNumber('General.Terminal', 0)
    geo, lines = gmsh.model.geo, {}

    def point(x: float, y: float, size: float) -> int:
        return geo.addPoint(x, y, 0, size * trunk.cell)

    def line(start: int, end: int) -> int:
        if (end, start) in lines:
            return -lines[end, start]
        if (start, end) not in lines:
            lines[start, end] = geo.addLine(start, end)
        return lines[start, end]

    def surface(corners: list[int]) -> int:
        return geo.addPlaneSurface([geo.addCurveLoop([line(*pair) for pair in zip(corners, corners[1:] + corners[:1])])])

    walls = {wall: [point(inlet(trunk), -wall / 2, .06)] for wall in (1, -1)}
    branches = []
    for mouth, after in zip(mouths(trunk), [*trunk.tees[1:], None]):
        tee, x, width = mouth.tee, mouth.hinge, mouth.tee.width
        reach = tee.gate * width
        along = math.sqrt(tee.plate ** 2 - reach ** 2) if reach else 0
        fine = min(.014 * width, (tee.opening * reach / tee.plate if reach else tee.opening) / 7)
        coarse = min(2 * fine, tee.opening / 14)
        corner, hinge = point(x - tee.opening, mouth.y, fine), point(x, mouth.y, coarse)
        walls[tee.wall] += [corner, hinge]
        if reach:
            tip = point(x - along, mouth.y + tee.wall * reach, min(.008 * width, (width - reach) / 14, reach / 10))
            walls[tee.wall] += [tip, point(x + PLATE_ROOT * tee.plate / reach, mouth.y, .03 * width)]
        walls[-tee.wall].append(point(x - along, -mouth.y, min(.03 * width, (width - reach) / 12)))
        if after and after.width != width:
            for wall in walls:
                walls[wall] += [point(x + .1, -wall * width / 2, .03), point(x + TAPER, -wall * after.width / 2, .03)]
        if after and after.spacing > 2.2:
            middle = x + max((after.spacing - after.plate) / 2, TAPER + .1)
            walls[tee.wall].append(point(middle, -tee.wall * after.width / 2, .045 * after.width))

        end = mouth.y - tee.wall * BRANCH_LENGTH * tee.opening
        below_corner, below_hinge = point(x - tee.opening, end, coarse), point(x, end, coarse)
        for pair in ((corner, hinge), (below_corner, below_hinge)):
            grade(line(*pair), tee.opening, fine * trunk.cell, coarse * trunk.cell)
        for pair in ((corner, below_corner), (hinge, below_hinge)):
            grade(line(*pair), BRANCH_LENGTH * tee.opening, coarse * trunk.cell, .55 * tee.opening * trunk.cell)
        branches.append(surface([corner, below_corner, below_hinge, hinge]))
        geo.mesh.setTransfiniteSurface(branches[-1])

    surfaces = [surface(walls[1] + walls[-1][::-1]), *branches]
    geo.synchronize()
    gmsh.option.setNumber('Mesh.RecombineAll', 1)
    gmsh.model.mesh.generate(2)
    tags, places, _ = gmsh.model.mesh.getNodes()
    points = np.zeros((int(tags.max()) + 1, 2))
    points[tags] = places.reshape(-1, 3)[:, :2]
    cells = []
    for branch, tag in enumerate(surfaces, -1):
        for kind, _, nodes in zip(*gmsh.model.mesh.getElements(2, tag)):
            for corners in nodes.reshape(-1, kind + 1).tolist():
                cells.append((corners if area(points[corners]) > 0 else corners[::-1], branch))
    gmsh.finalize()
    return points, cells


def area(corners: np.ndarray) -> float:
    ring = corners.tolist()
    return sum(a[0] * b[1] - b[0] * a[1] for a, b in zip(ring, ring[1:] + ring[:1])) / 2


def levels(trunk: Trunk) -> np.ndarray:
    if not trunk.height:
        return np.array([0., 1.])
    layers = round(8 / trunk.cell)
    in_branch = np.linspace(0, trunk.branch_height / 2, layers + 1)
    if trunk.branch_height == trunk.height:
        return np.linspace(0, trunk.height / 2, round(1.5 * layers) + 1)
    above = min(layers, math.ceil((trunk.height - trunk.branch_height) / 2 / (.025 * trunk.cell)))
    return np.array([*in_branch, *np.linspace(trunk.branch_height / 2, trunk.height / 2, max(above, 2) + 1)[1:]])


def layers_filled(trunk: Trunk, mouth: Mouth, corners: np.ndarray, heights: np.ndarray) -> int:
    """How many layers a branch fills above one cell of the plan. A round branch is a circle in steps."""
    top = trunk.branch_height / 2 if trunk.height else 1
    if trunk.shape == 'round':
        across = np.linspace(corners[:, 0].min(), corners[:, 0].max(), 9) - mouth.hinge + top
        top = np.sqrt(np.clip(top ** 2 - across ** 2, 0, None)).mean()
    return int(np.abs(heights - top).argmin())


def write_mesh(folder: Path, trunk: Trunk) -> Cells:
    plan, plan_cells = divide_plan(trunk)
    heights, openings, count = levels(trunk), mouths(trunk), len(plan)
    unpaired, inner, centres, volumes, branch_of = {}, [], [], [], []
    for corners, branch in plan_cells:
        places = plan[corners]
        layers = len(heights) - 1 if branch < 0 else layers_filled(trunk, openings[branch], places, heights)
        middle, size = places.mean(0), area(places)
        for layer in range(layers):
            low = [corner + layer * count for corner in corners]
            sides = [[a, b, b + count, a + count] for a, b in zip(low, low[1:] + low[:1])]
            for face in [low[::-1], [corner + count for corner in low], *sides]:
                key = frozenset(face)
                if key in unpaired:
                    owner, shared = unpaired.pop(key)
                    inner.append((owner, len(centres), shared))
                else:
                    unpaired[key] = (len(centres), face)
            centres.append((*middle, heights[layer:layer + 2].mean()))
            volumes.append(size * (heights[layer + 1] - heights[layer]))
            branch_of.append(branch)

    points = np.array([(x, y, z) for z in heights for x, y in plan])
    patches = {name: [] for name in ('inlet', *(f'outlet{i}' for i in range(len(openings))), 'walls', 'sides')}
    for owner, face in unpaired.values():
        (x, y, z), branch = points[face].mean(0), branch_of[owner]
        if x < inlet(trunk) + 1e-9:
            name = 'inlet'
        elif branch >= 0 and openings[branch].depth(y) > BRANCH_LENGTH - 1e-6:
            name = f'outlet{branch}'
        else:
            name = 'sides' if z < 1e-9 or (not trunk.height and z > 1 - 1e-9) else 'walls'
        patches[name].append((owner, face))
    write_faces(folder, points, sorted(inner), patches, 'symmetryPlane' if trunk.height else 'empty')

    centres, volumes, branch_of = np.array(centres), np.array(volumes), np.array(branch_of)
    zones, lengths = [], []
    for branch, mouth in enumerate(openings):
        in_branch = branch_of == branch
        in_zone = np.flatnonzero(in_branch & (mouth.depth(centres[:, 1]) > DIFFUSER_START))
        lengths.append(volumes[in_zone].sum() / volumes[in_branch].sum() * BRANCH_LENGTH * mouth.tee.opening)
        zones.append(f'diffuser{branch}{{type cellZone;cellLabels List<label> {len(in_zone)}({" ".join(map(str, in_zone))});}}')
    write_list(folder, 'cellZones', 'regIOobject', zones)
    return Cells(centres, volumes, lengths)


def write_faces(folder: Path, points: np.ndarray, inner: list, patches: dict[str, list], sides: str) -> None:
    faces = [(owner, face) for owner, _, face in inner] + [member for patch in patches.values() for member in patch]
    numbers = {point: i for i, point in enumerate(sorted({point for _, face in faces for point in face}))}
    write_list(folder, 'points', 'vectorField', ['(%.12g %.12g %.12g)' % tuple(points[point]) for point in numbers])
    write_list(folder, 'faces', 'faceList', [f'{len(face)}({" ".join(str(numbers[p]) for p in face)})' for _, face in faces])
    write_list(folder, 'owner', 'labelList', [str(owner) for owner, _ in faces])
    write_list(folder, 'neighbour', 'labelList', [str(neighbour) for _, neighbour, _ in inner])
    start, rows = len(inner), []
    for name, members in patches.items():
        kind = {'walls': 'wall', 'sides': sides}.get(name, 'patch')
        rows.append(f'{name}{{type {kind};nFaces {len(members)};startFace {start};}}')
        start += len(members)
    write_list(folder, 'boundary', 'polyBoundaryMesh', rows)


def write_list(folder: Path, name: str, kind: str, rows: list[str]) -> None:
    (folder / 'constant/polyMesh' / name).write_text(HEADER % (kind, name) + f'{len(rows)}(\n' + '\n'.join(rows) + '\n)\n')
