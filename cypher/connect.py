"""Open the graph: on the user's server if there is one, and on the local one otherwise."""

from cypher import schema
from cypher.database import Database
from cypher.local.server import LocalServer
from cypher.settings import Address, Settings


def address_of(settings: Settings) -> Address:
    return settings.server or LocalServer(settings).start()


def connect(settings: Settings) -> Database:
    database = Database(address_of(settings))
    try:
        schema.prepare(database)
    except BaseException:
        database.close()
        raise
    return database
