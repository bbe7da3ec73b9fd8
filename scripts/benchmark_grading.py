"""Time `demolib grade` beside stock nbgrader: python scripts/benchmark_grading.py [STUDENTS]

Both grade the same right answers to sheet 07, of 100 students unless you name another number.
demolib's time includes the sandbox, the feedback pages and the tables of marks.
"""

import csv
import os
import shutil
import subprocess
import sys
import tempfile
import time
from importlib import import_module
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]


def run(folder: Path, *command: str) -> float:
    start = time.perf_counter()
    subprocess.run([sys.executable, "-m", *command], cwd=folder, check=True, capture_output=True)
    return time.perf_counter() - start


def scores(folder: Path) -> list[float]:
    with (folder / "grades.csv").open(encoding="utf-8") as file:
        return [float(row["score"]) for row in csv.DictReader(file)]


def main(size: int) -> None:
    sys.path.insert(0, str(ROOT / "tests"))
    classroom = import_module("lecturer")
    with tempfile.TemporaryDirectory() as name:
        students = [f"s{number:03}" for number in range(size)]
        ours, stock = classroom.new_course(Path(name), students, "07"), Path(name, "stock")
        for student in students:
            classroom.Work(ours, student, "07").hand_in("07/07_sheet.ipynb")
        for part in ("solutions", "submitted"):
            shutil.copytree(ours / part, stock / part)
        shutil.copy(ROOT / "nbgrader_config.py", stock)
        run(stock, "nbgrader", "generate_assignment", "07")

        theirs = run(stock, "nbgrader", "autograde", "07")
        run(stock, "nbgrader", "export")
        first, again = (run(ours, "demolib", "grade", ".") for _ in range(2))
        same = scores(ours) == scores(stock) == [16] * size
    print(f"{size} submissions, {os.cpu_count()} cores; all get full marks from both: {same}")
    print(f"nbgrader autograde  {theirs:6.1f} s")
    print(f"demolib grade       {first:6.1f} s, {theirs / first:.1f} times the throughput")
    print(f"with nothing new    {again:6.1f} s")


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 100)
