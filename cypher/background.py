"""Keep background graph as it was written, so that it can be exported like the cascades."""

import hashlib
from collections.abc import Iterator

from cypher import codec
from cypher.cascade import Background, Node
from cypher.database import Database, Transaction
from cypher.statement import statement

RECORDS_PER_PAGE = 20


def nodes_of(background: Background) -> list[Node]:
    """The listed nodes, and those that only an edge names."""
    ends = (end.partition(":") for edge in background.edges for end in (edge.source, edge.target))
    return [*background.nodes, *(Node(modality, entity) for modality, _, entity in ends)]


def remember(tx: Transaction, records: list[Background]) -> None:
    texts = map(codec.background_json, records)
    rows = [{"id": hashlib.sha256(text.encode()).hexdigest(), "json": text} for text in texts]
    tx.run(statement("background_write"), rows=rows)


def background_records(database: Database) -> Iterator[str]:
    after = -1
    while rows := database.fetch(statement("background_page"), after=after, limit=RECORDS_PER_PAGE):
        yield from (row["json"] for row in rows)
        after = rows[-1]["number"]
