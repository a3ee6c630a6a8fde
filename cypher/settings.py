"""Settings, all from environment variables. An empty variable counts as unset."""

import os
from dataclasses import dataclass, field
from pathlib import Path

import platformdirs


@dataclass(frozen=True)
class Address:
    """Where a Neo4j server is, and how to log in."""

    uri: str
    username: str = "neo4j"
    password: str | None = field(default=None, repr=False)
    database: str | None = None


@dataclass(frozen=True)
class Settings:
    home: Path
    cache: Path
    server: Address | None = None
    maven_mirror: str | None = None
    heap: str = "2g"
    page_cache: str = "2g"
    read_keys: tuple[str, ...] = field(default=(), repr=False)
    write_keys: tuple[str, ...] = field(default=(), repr=False)

    @classmethod
    def from_environment(cls) -> "Settings":
        uri = _variable("NEO4J_URI")
        password = os.environ.get("NEO4J_PASSWORD") or None
        username = _variable("NEO4J_USERNAME") or "neo4j"
        return cls(
            home=_folder("PRECEDENT_HOME", platformdirs.user_data_dir("precedent")),
            cache=_folder("PRECEDENT_CACHE", platformdirs.user_cache_dir("precedent")),
            server=Address(uri, username, password, _variable("NEO4J_DATABASE")) if uri else None,
            maven_mirror=_variable("PRECEDENT_MAVEN_MIRROR"),
            heap=_variable("PRECEDENT_DB_HEAP") or cls.heap,
            page_cache=_variable("PRECEDENT_DB_PAGE_CACHE") or cls.page_cache,
            read_keys=_keys("PRECEDENT_READ_KEYS"),
            write_keys=_keys("PRECEDENT_WRITE_KEYS"),
        )


def _variable(name: str) -> str | None:
    return os.environ.get(name, "").strip() or None


def _folder(name: str, default: str) -> Path:
    return Path(_variable(name) or default).expanduser().resolve()


def _keys(name: str) -> tuple[str, ...]:
    return tuple(key.strip() for key in os.environ.get(name, "").split(",") if key.strip())
