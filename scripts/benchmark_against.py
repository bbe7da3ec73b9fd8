"""Time this code against an earlier commit: python scripts/benchmark_against.py COMMIT

The two take turns, each in a new process, so that a busy spell of the machine slows both alike.
"""

import argparse
import io
import os
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path
from statistics import median

from benchmark_reading import FILES, write

ROOT = Path(__file__).resolve().parents[1]
REPEATS = 5
TIMED = """
import time, demolib as dl
germany, start = dl.country("Germany"), time.perf_counter()
{}
print(time.perf_counter() - start)
"""


def seconds(task: str, code: Path, folder: Path) -> float:
    command = [sys.executable, "-c", TIMED.format(task)]
    environment = os.environ | {"PYTHONPATH": str(code)}
    return float(subprocess.check_output(command, cwd=folder, env=environment))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("commit")
    command = ["git", "archive", "--format=zip", parser.parse_args().commit, "demolib"]
    archive = zipfile.ZipFile(io.BytesIO(subprocess.check_output(command, cwd=ROOT)))
    tasks = ["dl.kin_forecast(dl.forecast(germany, 2070, paths=1000, seed=1))"]
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        archive.extractall(earlier := folder / "earlier")
        for file, region in FILES.items():
            for regions in (1, 10):
                write(path := folder / f"{regions}_{file}", regions)
                tasks.append(f"dl.read_table({path.name!r}, region={region!r})")
        for task in tasks:
            pairs = [[seconds(task, c, folder) for c in (earlier, ROOT)] for _ in range(REPEATS)]
            then, now = map(median, zip(*pairs, strict=True))
            gain = median(old / new for old, new in pairs)
            print(f"{task:<66} then {then:5.2f} s, now {now:5.2f} s, {gain:.2f} times as fast")


if __name__ == "__main__":
    main()
