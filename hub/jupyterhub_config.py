"""A seminar server: each student gets her own copy of the workbook. See docs/server.md."""

import os
import sys
from pathlib import Path

c = get_config()  # noqa: F821
here = Path(__file__).resolve().parent
os.umask(0o077)

# Only this computer can connect. Students come through your HTTPS proxy.
c.JupyterHub.ip = c.JupyterHub.hub_ip = c.Spawner.ip = "127.0.0.1"
c.JupyterHub.port = 8000
c.JupyterHub.cookie_secret_file = str(here / "jupyterhub_cookie_secret")
c.JupyterHub.db_url = f"sqlite:///{here / 'jupyterhub.sqlite'}"

# The hub's own proxy, from PyPI. Left alone, it takes ten requests at a time and gives each 20
# seconds. Every student who waits for her server holds one, and would wait on for ever.
proxy = (
    "from tornado.httpclient import AsyncHTTPClient; from configurable_http_proxy.cli import main; "
    "AsyncHTTPClient.configure(None, max_clients=500); main()"
)
c.ConfigurableHTTPProxy.command = [sys.executable, "-P", "-c", proxy, "--proxy-timeout=300000"]

# System accounts with their passwords, and only those that students.txt names, one to a line.
listed = here / "students.txt"
lines = listed.read_text("utf-8-sig").splitlines() if listed.exists() else []
students = {line.partition("#")[0].strip() for line in lines} - {""}
if not students:
    sys.exit(f"Write the students' account names into {listed}, one to a line.")
c.JupyterHub.authenticator_class = "pam"
c.Authenticator.allowed_users = students
c.Authenticator.allow_all = False
c.Authenticator.allow_existing_users = False  # a name taken off the list cannot log in again

# The spawner becomes the student before it runs this command, which copies the workbook and
# starts JupyterLab. With -P, no file in her home folder is taken for a module of that name.
c.JupyterHub.spawner_class = "localprocess"
c.Spawner.cmd = [sys.executable, "-P", "-m", "demolib.course.hub"]
c.Spawner.environment = {"OPENBLAS_NUM_THREADS": "1"}  # one core for each student
c.Spawner.http_timeout = 180  # a whole class logs in at once
