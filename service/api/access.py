"""Who may ask. Without keys: programs on this machine. With keys: whoever holds one."""

import hmac
import ipaddress
from urllib.parse import urlsplit

from flask import Flask, g, request
from werkzeug.exceptions import Forbidden, Unauthorized

from cypher.settings import Settings


def is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host.strip("[]")).is_loopback
    except ValueError:
        return host.lower() == "localhost"


def guard(app: Flask, settings: Settings) -> None:
    @app.before_request
    def admit() -> None:
        if not (settings.read_keys or settings.write_keys):
            _refuse_foreign_pages()
            g.may_write = True
        elif request.path.startswith("/api/"):
            g.may_write = _holds_one_of(settings.write_keys)
            if not (g.may_write or _holds_one_of(settings.read_keys)):
                raise Unauthorized("Send a valid key in the header `Authorization: Bearer KEY`.")


def require_write_key() -> None:
    if not g.may_write:
        raise Forbidden("This key may only read; writing needs one of PRECEDENT_WRITE_KEYS.")


def _holds_one_of(keys: tuple[str, ...]) -> bool:
    scheme, _, offered = request.headers.get("Authorization", "").partition(" ")
    matches = [hmac.compare_digest(offered.strip().encode("latin-1", "replace"), key.encode()) for key in keys]
    return scheme.lower() == "bearer" and any(matches)


def _refuse_foreign_pages() -> None:
    """A web page can send requests to loopback, or point its own name there."""
    try:
        host = urlsplit(f"//{request.host}").hostname or ""
    except ValueError:
        host = ""
    if not is_loopback(host):
        raise Forbidden("Without keys, the Host header must be localhost or a loopback address.")
    if request.headers.get("Origin", request.host_url).rstrip("/") != request.host_url.rstrip("/"):
        raise Forbidden("Without keys, requests from a web page of another Origin are refused.")
