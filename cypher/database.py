"""A connection to Neo4j: transactions, what the server can do, and driver errors in plain words."""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cached_property
from typing import Any, Self, TypeVar

import neo4j
from neo4j import exceptions

from cypher.errors import InputError, PrecedentError, UnavailableError
from cypher.settings import Address
from cypher.statement import statement

Result = TypeVar("Result")
Row = neo4j.Record

OLDEST_SERVER = (5, 26)
CONNECT_SECONDS = 10
RETRY_SECONDS = 10
TRANSACTION_SECONDS = 600


class Transaction:
    def __init__(self, inner: neo4j.ManagedTransaction) -> None:
        self._inner = inner

    def run(self, text: str, /, **parameters: Any) -> list[Row]:
        return list(self._inner.run(text, parameters))

    def bulk(self, text: str, /, **parameters: Any) -> list[Any]:
        """For a statement that collects its rows into one list. The driver reads that many times faster."""
        return list(self.run(text, **parameters)[0]["rows"])


class Database:
    """Safe to share between threads. Work may be retried, so it must have no effects outside the graph."""

    def __init__(self, address: Address) -> None:
        self.address = address
        self._bookmarks = neo4j.GraphDatabase.bookmark_manager()
        try:
            if not address.uri.lower().startswith(("bolt", "neo4j")):
                raise ValueError("The driver's support for HTTP is only a preview.")
            self._driver = _driver(address)
        except (exceptions.ConfigurationError, ValueError) as error:
            raise InputError(
                "NEO4J_URI must look like bolt://host:7687 or neo4j+s://host, with the login in NEO4J_USERNAME "
                "and NEO4J_PASSWORD."
            ) from error

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._driver.close()

    def read(self, work: Callable[[Transaction], Result]) -> Result:
        with self._session() as session:
            return session.execute_read(_timed(work))

    def write(self, work: Callable[[Transaction], Result]) -> Result:
        with self._session() as session:
            return session.execute_write(_timed(work))

    def fetch(self, text: str, /, **parameters: Any) -> list[Row]:
        return self.read(lambda tx: tx.run(text, **parameters))

    def change(self, text: str, /, **parameters: Any) -> list[Row]:
        return self.write(lambda tx: tx.run(text, **parameters))

    def change_schema(self, text: str, /, **parameters: Any) -> None:
        try:
            self.change(text, **parameters)
        except PrecedentError as error:
            # IF NOT EXISTS does not cover another command creating the same thing at the same moment.
            if not re.search("AlreadyExists|CreationFailed", getattr(error.__cause__, "code", None) or ""):
                raise
            self.change(text, **parameters)

    @cached_property
    def version(self) -> tuple[int, int]:
        # Outside a managed transaction there are no retries, so a wrong address fails at once.
        with self._session() as session:
            reported = session.run(statement("server_version")).single(strict=True)["version"]
        major, minor = map(int, re.findall(r"\d+", reported)[:2])
        return major, minor

    @property
    def filters_inside_vector_index(self) -> bool:
        return self.version >= (2026, 8)  # Earlier 2026 releases can too, but are not tested.

    def check_version(self) -> None:
        if self.version < OLDEST_SERVER:
            found = ".".join(map(str, self.version))
            raise UnavailableError(f"The server at {self.address.uri} is Neo4j {found}; Precedent needs 5.26 or later.")

    @contextmanager
    def _session(self) -> Iterator[neo4j.Session]:
        try:
            with self._driver.session(database=self.address.database, bookmark_manager=self._bookmarks) as session:
                yield session
        except (exceptions.Neo4jError, exceptions.DriverError) as error:
            raise self._explained(error) from error

    def _explained(self, error: Exception) -> PrecedentError:
        server = f"Neo4j at {self.address.uri}"
        code = getattr(error, "code", None) or ""
        if isinstance(error, exceptions.AuthError) or code.endswith("AuthenticationRateLimit"):
            return UnavailableError(f"{server} refused the login; check NEO4J_USERNAME and NEO4J_PASSWORD.")
        if code.endswith("DatabaseNotFound"):
            return UnavailableError(f"{server} has no database {self.address.database!r}; check NEO4J_DATABASE.")
        if isinstance(error, exceptions.DriverError):
            return UnavailableError(f"Cannot reach {server}; check that it is running and that the address is right.")
        reason = " ".join(str(getattr(error, "message", error)).split()).rstrip(".")
        kind = UnavailableError if isinstance(error, exceptions.TransientError) else PrecedentError
        return kind(f"{server} could not do the work: {reason}.")


def answers(address: Address) -> bool:
    """Whether a starting server has opened its database."""
    try:
        with _driver(address) as driver, driver.session(database=address.database) as session:
            session.run(statement("server_version")).consume()
    except exceptions.AuthError as error:
        raise UnavailableError(
            "The local database refused the password in its password file; restore that file."
        ) from error
    except (exceptions.Neo4jError, exceptions.DriverError):
        return False
    return True


def _driver(address: Address) -> neo4j.Driver:
    return neo4j.GraphDatabase.driver(
        address.uri,
        auth=(address.username, address.password) if address.password else None,
        connection_timeout=CONNECT_SECONDS,
        connection_acquisition_timeout=2 * CONNECT_SECONDS,
        max_transaction_retry_time=RETRY_SECONDS,
        initial_retry_delay=0.1,
        notifications_min_severity="OFF",
        telemetry_disabled=True,
    )


def _timed(work: Callable[[Transaction], Result]) -> Callable[[neo4j.ManagedTransaction], Result]:
    @neo4j.unit_of_work(timeout=TRANSACTION_SECONDS)
    def run(inner: neo4j.ManagedTransaction) -> Result:
        return work(Transaction(inner))

    return run
