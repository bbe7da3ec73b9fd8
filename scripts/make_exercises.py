"""Generate exercises/ from solutions/ with nbgrader: python scripts/make_exercises.py"""

import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]


def generate() -> dict[Path, str]:
    """The text of each student sheet, by its path in the project."""
    with tempfile.TemporaryDirectory() as folder:
        course = Path(folder)
        shutil.copy(ROOT / "nbgrader_config.py", course)
        shutil.copytree(
            ROOT / "solutions", course / "solutions", ignore=shutil.ignore_patterns(".*")
        )
        command = [sys.executable, "-m", "nbgrader", "generate_assignment", "*"]  # every sheet
        subprocess.run([*command, "--no-db", "--log-level=WARN"], cwd=course, check=True)
        return {
            path.relative_to(course): path.read_text(encoding="utf-8")
            for path in (course / "exercises").rglob("*.ipynb")
        }


if __name__ == "__main__":
    for name, text in generate().items():
        (ROOT / name).parent.mkdir(parents=True, exist_ok=True)
        (ROOT / name).write_text(text, encoding="utf-8", newline="\n")
        print(f"Wrote {name}")
