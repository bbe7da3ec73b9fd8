"""Runs under the Windows Python of test_wine.py, and does what only a Windows program can."""

import _winapi
import json
import os
import subprocess
import sys
from pathlib import Path

job = json.loads(Path(sys.argv[1]).read_bytes())
home = Path(sys.argv[1]).resolve().parent
os.chdir(home)
os.environ.update(USERPROFILE=str(home), TEMP=str(home / "Temp"), TMP=str(home / "Temp"))
os.environ["PATH"] = os.environ["SYSTEMROOT"] + r"\system32"
if job["python_on_path"]:
    os.environ["PATH"] += os.pathsep + sys.prefix
for name in job["open_in_excel"]:  # others may read it, and nothing else
    _winapi.CreateFile(name, _winapi.GENERIC_READ, 1, 0, _winapi.OPEN_EXISTING, 0, 0)

program, *arguments = job["command"]
program = sys.executable if program == "python" else str(home / program)
output = subprocess.PIPE if job["close_output"] else None
with subprocess.Popen([program, *arguments], stdout=output) as process:
    if process.stdout:
        process.stdout.close()
sys.exit(process.returncode)
