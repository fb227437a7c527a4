"""Listen on this computer alone, until interrupted."""

import atexit
import os
import socket
import sys
import threading
import webbrowser
from collections.abc import Callable
from contextlib import suppress

import uvicorn

from gcpredict.errors import GCPredictError
from gcpredict.molecules.names import opsin
from gcpredict.web import predict
from gcpredict.web.app import create_app
from gcpredict.web.form import Form
from gcpredict.web.jobs import WORK_THREAD
from gcpredict.workflows.common.results import no_progress

HOST, USUAL_PORT = "127.0.0.1", 8765


def serve(port: int | None, open_browser: bool, announce: Callable[[str], object]) -> None:
    """`announce` gets the address once requests can be made. With no `port`, the usual one or any that is free."""
    with listen(port) as listener:
        server = server_for(listener)
        # A quick request then gets its turns promptly while a long one is being worked on.
        sys.setswitchinterval(0.0005)
        threading.Thread(target=_warm_up, name=WORK_THREAD, daemon=True).start()
        address = f"http://{HOST}:{listener.getsockname()[1]}/"
        announce(address)
        if open_browser:
            threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()
        with suppress(KeyboardInterrupt):
            server.run([listener])
    atexit.register(_abandon_work)


def server_for(listener: socket.socket) -> uvicorn.Server:
    app = create_app(listener.getsockname()[1])
    quiet = {"log_level": "critical", "access_log": False, "server_header": False, "proxy_headers": False}
    return uvicorn.Server(uvicorn.Config(app, lifespan="off", ws="none", timeout_graceful_shutdown=1, **quiet))  # type: ignore[arg-type]


def listen(port: int | None) -> socket.socket:
    if port is not None and not 0 <= port <= 65535:
        raise GCPredictError(f"a port is from 0 to 65535, not {port}")
    try:
        listener = socket.create_server((HOST, USUAL_PORT if port is None else port))
    except OSError as error:
        if port is None:
            return listen(0)
        reason = os.strerror(error.errno) if error.errno else error
        raise GCPredictError(f"cannot listen on port {port}: {reason}; choose another --port") from None
    # Connections inherit this. Without it, a small reply can wait 40 ms for an acknowledgement.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener


def _abandon_work() -> None:
    """Python's usual exit aborts the process if it ends a thread that is inside RDKit."""
    if any(thread.name == WORK_THREAD for thread in threading.enumerate()):
        opsin.stop()
        os._exit(0)


def _warm_up() -> None:
    """Load the tables and the names while the browser is still opening."""
    for request in (b'{"compound": "CCCCCC(C)O"}', b'{"compound": "limonene"}'):
        with suppress(GCPredictError):
            predict.predict(Form(request), no_progress)
