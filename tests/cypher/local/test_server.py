"""These share one home and follow it through its life, since each start takes seconds."""

import json
import os
import socket
import subprocess
from dataclasses import replace

import psutil
import pytest

from cypher import archive
from cypher.connect import connect
from cypher.errors import UnavailableError
from cypher.local.server import LocalServer
from tests.servers import kill, settings_for
from tests.support import COMMAND, put, small


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    server = LocalServer(settings_for(tmp_path_factory.mktemp("homes") / "zoë's home"))
    yield server
    kill(server)


def launch(server, *arguments):
    environment = os.environ | {"PRECEDENT_HOME": str(server.settings.home)}
    return subprocess.Popen([COMMAND, *arguments], env=environment, stdout=subprocess.PIPE, text=True)


def test_two_commands_at_once_share_one_server_despite_stale_files(server):
    server.folder.mkdir(parents=True)
    for stale in ("server.lock", "ready"):
        (server.folder / stale).touch()
    (server.folder / "pid").write_text(str(os.getpid()))
    commands = [launch(server, "db", "env", "--json") for _ in range(2)]
    first, second = (json.loads(command.communicate()[0]) for command in commands)
    assert first == second
    assert first["NEO4J_URI"] == server.start().uri


def test_it_keeps_to_itself(server):
    address = server.start()
    sockets = [each for each in server.process().net_connections("inet") if each.status != psutil.CONN_ESTABLISHED]
    listening = [(each.laddr.ip.removeprefix("::ffff:"), each.laddr.port) for each in sockets if not each.raddr]
    assert [f"bolt://{ip}:{port}" for ip, port in listening] == [address.uri]
    assert address.uri.startswith("bolt://127.0.0.1:")
    assert (server.folder / "password").stat().st_mode & 0o777 == 0o600
    holders = [
        file.name
        for file in server.folder.rglob("*")
        if file.is_file() and address.password.encode() in file.read_bytes()
    ]
    assert holders == ["password"]
    with connect(server.settings) as database:
        names = ["dbms.usage_report.enabled", "dbms.fleet_manager.enabled", "server.fleet_discovery.enabled"]
        rows = database.fetch("SHOW SETTINGS YIELD name, value WHERE name IN $names RETURN value", names=names)
    assert [row["value"] for row in rows] == ["false"] * 3


def test_it_recovers_from_a_crash_on_another_port_if_its_own_is_taken(server, caplog):
    with connect(server.settings) as database:
        put(database, small("survivor"))
    old = database.address.uri
    kill(server)
    with socket.create_server(("127.0.0.1", int(old.rpartition(":")[2]))), caplog.at_level("INFO", "precedent"):
        database = connect(server.settings)
    with database:
        assert database.address.uri != old
        assert archive.get_cascade(database, "survivor").id == "survivor"
    assert "Recovering" in caplog.text


def test_stop_stops_it(server):
    server.start()
    process = server.process()
    assert server.stop() is True
    assert not process.is_running()
    assert server.stop() is False


def test_a_server_that_cannot_start_says_why(tmp_path):
    with pytest.raises(UnavailableError, match="Invalid maximum heap size"):
        LocalServer(replace(settings_for(tmp_path), heap="plenty")).start()
