"""Real Neo4j servers for the tests: containers when a Docker engine answers, and the local server otherwise."""

import gc
import secrets
import warnings
from contextlib import closing, contextmanager, suppress
from dataclasses import replace
from functools import cache

import docker
from testcontainers.community.neo4j import Neo4jContainer

from cypher.local import launch
from cypher.local.server import NEO4J_VERSION, LocalServer
from cypher.settings import Address, Settings

LONG_TERM_VERSION = "5.26.30"


@cache
def docker_answers():
    # The client leaves its socket unclosed when nothing answers.
    with warnings.catch_warnings(action="ignore", category=ResourceWarning):
        with suppress(docker.errors.DockerException, OSError), closing(docker.from_env(timeout=5)) as client:
            return client.ping()
        gc.collect()
    return False


def settings_for(home):
    return replace(Settings.from_environment(), home=home, server=None, heap="1g", page_cache="512m")


@contextmanager
def neo4j_server(home, version=NEO4J_VERSION):
    with (container if docker_answers() else local)(home, version) as address:
        yield address


@contextmanager
def local(home, version):
    server = LocalServer(settings_for(home), version)
    try:
        yield server.start()
    finally:
        kill(server)


@contextmanager
def container(home, version):
    password = secrets.token_hex(16)
    server = Neo4jContainer(f"neo4j:{version}", password=password).with_bind_ports(7687, ("127.0.0.1", None))
    for line in launch.configuration(version, 7687, settings_for(home)).splitlines()[1:]:
        name, _, setting = line.partition("=")
        if "address" not in name and "http" not in name:
            server.with_env("NEO4J_" + name.replace("_", "__").replace(".", "_"), setting)
    with server:
        yield Address(server.get_connection_url(), "neo4j", password, "neo4j")


def kill(server):
    """A clean stop takes ten seconds, and a test's data is not needed again."""
    if process := server.process():
        process.kill()
        process.wait()
