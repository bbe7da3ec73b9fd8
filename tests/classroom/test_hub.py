"""The seminar server, on loopback. The accounts of this system are never changed."""

import os
import runpy
import shutil
import socket
import subprocess
import sys
import time
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path

import pytest
from helpers import ROOT, code_samples
from playwright.sync_api import expect
from traitlets.config import Config

from demolib.classroom.hub import private_workbook
from demolib.course.workbook import FRONT_PAGE, originals

pytestmark = pytest.mark.skipif(os.name == "nt", reason="JupyterHub does not run on Windows")
PATIENCE = 150_000
PASSWORD = "made-up for this test"
OVERRIDES = """
load_subconfig("jupyterhub_config.py")
c.JupyterHub.authenticator_class = "dummy"
c.DummyAuthenticator.password = {password!r}
c.JupyterHub.spawner_class = "simple"
c.SimpleLocalProcessSpawner.home_dir_template = {homes!r}
c.Spawner.args = ["--allow-root"]
c.JupyterHub.port, c.JupyterHub.hub_port = {0}, {1}
c.ConfigurableHTTPProxy.api_url = "http://127.0.0.1:{2}"
"""


def settings(folder, monkeypatch):
    monkeypatch.setattr(os, "umask", lambda _: None)
    file = shutil.copy(ROOT / "hub" / "jupyterhub_config.py", folder)
    return runpy.run_path(str(file), {"get_config": Config})["c"]


def test_the_defaults_are_loopback_system_accounts_and_a_list(tmp_path, monkeypatch):
    (tmp_path / "students.txt").write_text("\ufeffada\n\n# gone\nbea  # late\n", "utf-8")
    c = settings(tmp_path, monkeypatch)
    assert c.JupyterHub.ip == c.JupyterHub.hub_ip == c.Spawner.ip == "127.0.0.1"
    assert (c.JupyterHub.authenticator_class, c.JupyterHub.spawner_class) == ("pam", "localprocess")
    assert c.Authenticator.allowed_users == {"ada", "bea"}
    assert c.Authenticator.allow_all is c.Authenticator.allow_existing_users is False


def test_without_students_it_does_not_start(tmp_path, monkeypatch):
    with pytest.raises(SystemExit, match="students.txt"):
        settings(tmp_path, monkeypatch)


def test_a_workbook_that_was_open_to_others_is_closed(tmp_path):
    (tmp_path / "demolib-workbook").mkdir(mode=0o755)
    assert private_workbook(tmp_path).stat().st_mode & 0o777 == 0o700


@contextmanager
def running(command, folder, log, *, typed="", seconds=PATIENCE / 1000, **options):
    with (
        log.open("w") as file,
        subprocess.Popen(
            command, cwd=folder, stdin=subprocess.PIPE, stdout=file, stderr=file, **options
        ) as process,
    ):
        try:
            process.stdin.write(typed.encode())
            process.stdin.close()
            deadline = time.monotonic() + seconds
            while "JupyterHub is now running" not in log.read_text():
                assert process.poll() is None and time.monotonic() < deadline, log.read_text()
                time.sleep(0.2)
            yield
        finally:
            process.terminate()


@pytest.fixture
def hub_under_one_account(tmp_path):
    shutil.copy(ROOT / "hub" / "jupyterhub_config.py", tmp_path)
    (tmp_path / "students.txt").write_text("ada\nbea\n")
    with ExitStack() as stack:
        free = [stack.enter_context(socket.create_server(("127.0.0.1", 0))) for _ in range(3)]
        ports = [listener.getsockname()[1] for listener in free]
    homes = str(tmp_path / "home" / "{username}")
    (tmp_path / "trial.py").write_text(OVERRIDES.format(*ports, homes=homes, password=PASSWORD))
    command = [sys.executable, "-m", "jupyterhub", "-f", "trial.py"]
    with running(command, tmp_path, tmp_path / "log.txt"):
        yield f"http://127.0.0.1:{ports[0]}"


@pytest.fixture
def hub_as_in_the_manual(tmp_path):
    """The manual's commands, where /etc, /home and /opt are folders of this test."""
    if os.geteuid() or not shutil.which("bwrap"):
        pytest.skip("making accounts needs root, and keeping them apart needs bubblewrap")
    (sample,) = code_samples(ROOT / "docs" / "server.md", "sh")
    for_ada = "".join(line for line in sample.splitlines(keepends=True) if " ada " in line)
    others = for_ada.replace("ada", "bea") + for_ada.splitlines()[0].replace("ada", "eve") + "\n"
    shutil.copytree("/etc", tmp_path / "etc", symlinks=True)
    (tmp_path / "home").mkdir()
    command = ["bwrap", "--dev-bind", "/", "/", "--unshare-pid", "--proc", "/proc"]
    command += ["--bind", tmp_path / "etc", "/etc", "--bind", tmp_path / "home", "/home"]
    command += ["--tmpfs", "/var/log", "--tmpfs", "/var/mail", "--tmpfs", "/opt"]
    for path in set(Path("/opt").iterdir()) - {Path("/opt/demolib")}:
        command += ["--ro-bind", path, path]
    command += ["--die-with-parent", "--cap-add", "ALL"]
    command += ["bash", "-ec", sample.replace(for_ada, for_ada + others)]
    options = {"typed": f"{PASSWORD}\n" * 6, "env": os.environ | {"PATH": "/usr/sbin:/usr/bin"}}
    with running(command, ROOT, tmp_path / "log.txt", seconds=1200, **options):
        yield "http://127.0.0.1:8000"


def log_in(page, hub, name, password=PASSWORD):
    page.set_default_timeout(PATIENCE)
    page.goto(hub)
    page.get_by_label("Username").fill(name)
    page.get_by_label("Password").fill(password)
    page.locator("#login_submit").click()


def call(page, method, url, **options):
    """A request with her cookies, as her own browser would send it."""
    cookies = [c for c in page.context.cookies(url) if c["name"] == "_xsrf"]
    token = max(cookies, key=lambda c: len(c["path"]))["value"] if cookies else ""
    return page.request.fetch(
        url, method=method, headers={"X-XSRFToken": token}, timeout=PATIENCE, **options
    )


@pytest.mark.parametrize(
    "kind",
    [
        pytest.param("under_one_account", marks=pytest.mark.slow),
        pytest.param("as_in_the_manual", marks=pytest.mark.online),
    ],
)
def test_two_students_each_have_a_workbook_of_their_own(kind, request, browser, tmp_path):
    hub, homes = request.getfixturevalue(f"hub_{kind}"), tmp_path / "home"
    with closing(browser.new_page()) as ada, closing(browser.new_page()) as bea:
        for name, password in (("eve", PASSWORD), ("ada", "another")):
            log_in(ada, hub, name, password)
            expect(ada.get_by_text("Invalid username or password")).to_be_visible(timeout=PATIENCE)
        pages = {"ada": ada, "bea": bea}
        for name, page in pages.items():
            log_in(page, hub, name)
        for name, page in pages.items():
            expect(page.get_by_text("Python 3 (ipykernel) | Idle")).to_be_visible(timeout=PATIENCE)
            expect(page.get_by_role("heading", name="demolib: a course")).to_be_visible()
            assert page.get_by_role("menuitem", name="Nbgrader").count() == 0
            assert call(page, "GET", f"{hub}/user/{name}/formgrader").status == 404
            page.locator(".jp-CodeCell .cm-content").first.click()
            page.keyboard.press("ControlOrMeta+a")
            page.keyboard.insert_text(
                "import demolib as dl, ipykernel, pathlib\n"
                "print(dl.country('PE').name, pathlib.Path.cwd().parts[-3],"
                " ipykernel.get_connection_info(unpack=True)['transport'])"
            )
            page.keyboard.press("Shift+Enter")
            expect(page.get_by_text(f"Peru {name} ipc")).to_be_attached(timeout=PATIENCE)
            folder = homes / name / "demolib-workbook"
            assert all((folder / notebook).is_file() for notebook in originals())
            assert all(path.stat().st_mode & 0o077 == 0 for path in (folder, folder / FRONT_PAGE))

        owners = {(homes / name / "demolib-workbook").stat().st_uid for name in pages}
        assert kind == "under_one_account" or len(owners - {0}) == 2

        front = f"{hub}/user/ada/api/contents/{FRONT_PAGE}"
        with ada.expect_response(lambda r: r.request.method == "PUT" and r.url.startswith(front)):
            ada.keyboard.press("ControlOrMeta+s")
        assert "Peru ada" not in (homes / "bea/demolib-workbook" / FRONT_PAGE).read_text("utf-8")
        for name, other in (("ada", bea), ("bea", ada)):
            assert call(other, "GET", f"{hub}/user/{name}/api/contents").status == 403
            assert other.goto(f"{hub}/user/{name}/lab").status in (403, 404)

        ada.goto(f"{hub}/hub/home")
        ada.locator("#stop").click()
        expect(ada.locator("#start")).to_have_text("Start My Server", timeout=PATIENCE)
        ada.goto(f"{hub}/hub/spawn")
        ada.wait_for_url(lambda url: "/user/ada/lab" in url, wait_until="commit")
        assert (tmp_path / "log.txt").read_text().count("-m demolib.course.hub") == 3
        assert "Peru ada ipc" in call(ada, "GET", front).text()
