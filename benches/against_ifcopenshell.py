"""Times the reading of a 200 MB model that is mostly walls, against IfcOpenShell. docs/speed.md says what it covers."""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

ROOT: Path = Path(__file__).resolve().parent.parent
BYTES: int = 200_000_000
RUNS: int = 3
WALL: str = """\
#{0}= IFCCARTESIANPOINT(({0}.5,200.,0.));
#{1}= IFCAXIS2PLACEMENT3D(#{0},$,$);
#{2}= IFCLOCALPLACEMENT($,#{1});
#{3}= IFCRECTANGLEPROFILEDEF(.AREA.,$,$,4000.,200.);
#{4}= IFCDIRECTION((0.,0.,1.));
#{5}= IFCEXTRUDEDAREASOLID(#{3},#{1},#{4},3000.);
#{6}= IFCSHAPEREPRESENTATION($,'Body','SweptSolid',(#{5}));
#{7}= IFCPRODUCTDEFINITIONSHAPE($,$,(#{6}));
#{8}= IFCWALLSTANDARDCASE('{8:022}',$,'Wall',$,$,#{2},#{7},$);
#{9}= IFCPROPERTYSINGLEVALUE('IsExternal',$,IFCBOOLEAN(.T.),$);
#{10}= IFCPROPERTYSET('{10:022}',$,'Pset_WallCommon',$,(#{9}));
#{11}= IFCRELDEFINESBYPROPERTIES('{11:022}',$,$,$,(#{8}),#{10});
"""


def write_model(path: Path) -> None:
    ducts, end = (ROOT / "tests/cases/office.ifc").read_text().rsplit("ENDSEC;", 1)
    with path.open("w") as out:
        size, first = out.write(ducts), 1_000_000
        while size < BYTES:
            size += out.write(WALL.format(*range(first, first + 12)))
            first += 12
        out.write("ENDSEC;" + end)


def measure(command: list[str]) -> tuple[float, float]:
    """Seconds, and the peak resident size in MB."""
    start = time.perf_counter()
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    if status != 0:
        sys.exit(f"{command[0]} failed")
    return time.perf_counter() - start, usage.ru_maxrss / 1000


def main() -> None:
    subprocess.run(["cargo", "build", "--release"], cwd=ROOT, check=True)
    with tempfile.TemporaryDirectory() as folder:
        model = Path(folder) / "walls.ifc"
        write_model(model)
        peer = "import os, sys, ifcopenshell; model = ifcopenshell.open(sys.argv[1]); os._exit(not model.by_type('IfcFlowSegment'))"
        commands = [[str(ROOT / "target/release/airsplit"), "parts", str(model)], [sys.executable, "-c", peer, str(model)]]
        runs = [[measure(command) for command in commands] for _ in range(RUNS)]
    for index, what in enumerate(["seconds", "MB"]):
        own, other = (statistics.median(run[program][index] for run in runs) for program in range(2))
        print(f"{what}: airsplit {own:.1f}, IfcOpenShell {other:.1f}, ratio {other / own:.1f}")


if __name__ == "__main__":
    main()
