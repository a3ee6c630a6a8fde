"""Serve the application with gunicorn."""

import os
import socket
from collections.abc import Callable
from contextlib import suppress

from flask import Flask
from gunicorn.app.base import BaseApplication

from cypher.connect import address_of, connect
from cypher.database import Database
from cypher.errors import InputError, PrecedentError
from cypher.progress import log
from cypher.settings import Address, Settings
from service.api.access import is_loopback
from service.api.app import create_app
from service.explain.explainer import Explainer

THREADS_PER_WORKER = 4
WORKER_TIMEOUT_SECONDS = 300


def listen(settings: Settings, host: str, port: int) -> socket.socket:
    if not is_loopback(host) and not (settings.read_keys or settings.write_keys):
        raise InputError(f"Serving on {host} needs keys; set PRECEDENT_READ_KEYS or PRECEDENT_WRITE_KEYS first.")
    try:
        return socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    except OSError as error:
        reason = os.strerror(error.errno) if error.errno and error.errno > 0 else "unknown address"
        raise PrecedentError(
            f"Cannot listen on {host} port {port} ({reason.lower()}); choose another with --host or --port."
        ) from error


def url_of(listener: socket.socket) -> str:
    host, port = listener.getsockname()[:2]
    return f"http://{f'[{host}]' if ':' in host else host}:{port}"


def serve(settings: Settings, listener: socket.socket, workers: int) -> None:
    """Return when a signal has stopped the server."""
    connect(settings).close()  # Faults show here, once, and not in each worker.
    address, master = address_of(settings), os.getpid()
    log.info("Serving on %s/api/v1 (Ctrl-C stops it).", url_of(listener))
    options = {
        "bind": f"fd://{listener.detach()}",
        "workers": workers,
        "threads": THREADS_PER_WORKER,
        "timeout": WORKER_TIMEOUT_SECONDS,
        "limit_request_line": 8_190,
        "loglevel": "warning",
        "control_socket_disable": True,
    }
    try:
        _Gunicorn(lambda: _warm_app(settings, address), options).run()
    except SystemExit as stopped:
        if os.getpid() != master:  # A forked worker must not run the clean-up of whoever called this.
            os._exit(stopped.code if isinstance(stopped.code, int) else 0)
        if stopped.code:
            raise PrecedentError("The server stopped on an error; its log is above.") from stopped


def _warm_app(settings: Settings, address: Address) -> Flask:
    explainer = Explainer(Database(address))
    with suppress(PrecedentError):  # The first request will say what is wrong.
        explainer.database.read(explainer.models.find)
    return create_app(explainer, settings)


class _Gunicorn(BaseApplication):  # type: ignore[misc]
    def __init__(self, make_app: Callable[[], Flask], options: dict[str, object]) -> None:
        self._make_app, self._options = make_app, options
        super().__init__()

    def load_config(self) -> None:
        for name, value in self._options.items():
            self.cfg.set(name, value)

    def load(self) -> Flask:
        return self._make_app()
