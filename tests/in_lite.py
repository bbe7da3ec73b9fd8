"""The browser edition on a loopback server, for its tests and its benchmark."""

from contextlib import contextmanager
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from threading import Thread

from lessons import read

MINUTES = 60_000


@contextmanager
def served(folder):
    """Yields the address, and the sizes of the files that have been sent, by their path."""
    sent = {}

    class Handler(SimpleHTTPRequestHandler):
        def copyfile(self, source, target):
            sent[self.path.partition("?")[0]] = len(content := source.read())
            target.write(content)

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), partial(Handler, directory=folder)) as server:
        server.handle_error = lambda *_: None  # a page that is left hangs up
        Thread(target=server.serve_forever).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}", sent
        finally:
            server.shutdown()


def reader(browser, site):
    """A page in a browser of its own, and the addresses outside the site that it has asked for."""
    context, outside = browser.new_context(viewport={"width": 1400, "height": 900}), []
    context.set_default_timeout(5 * MINUTES)
    context.route(
        lambda url: not url.startswith((f"{site}/", "blob:", "data:")),
        lambda route: (outside.append(route.request.url), route.abort()),
    )
    return context.new_page(), outside


def wait_for_kernel(page):
    page.wait_for_function(
        """() => window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel
        ?.status === "idle" """
    )


RUN = """async sources => {
    const kernel = jupyterapp.shell.currentWidget.sessionContext.session.kernel, cells = [];
    for (const code of sources) {
        const cell = {text: "", errors: "", pictures: 0}, began = performance.now();
        const running = kernel.requestExecute({code});
        running.onIOPub = ({header, content}) => {
            if (header.msg_type === "error") cell.errors += content.traceback.join("\\n");
            else if (content.name === "stderr") cell.errors += content.text;
            else if (content.text) cell.text += content.text;
            else if (header.msg_type.match(/display|result/)) {
                cell.text += " " + (content.data["text/markdown"] ?? content.data["text/plain"]);
                cell.pictures += "image/png" in content.data;
            }
        };
        await running.done;
        cells.push({...cell, seconds: (performance.now() - began) / 1000});
    }
    return cells;
}"""


def run(page, *sources):
    """Run code in the open notebook's kernel. Each cell gives its text, errors and seconds."""
    return page.evaluate(RUN, sources)


def run_notebook(page, name):
    """All its code, with the names of the notebook before forgotten. The results are by cell."""
    cells = {cell.id: cell.source for cell in read(name).cells if cell.cell_type == "code"}
    return dict(zip(cells, run(page, "%reset -f", *cells.values())[1:], strict=True))
