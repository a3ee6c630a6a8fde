"""Store what the readers find, and account for all of it."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import asdict, dataclass, field, replace
from datetime import UTC, datetime
from itertools import takewhile
from typing import Any

from cypher import archive, limits, writer
from cypher.background import nodes_of
from cypher.cascade import Background, Cascade, Node, Verdict
from cypher.changes import Outcome, Stored
from cypher.database import Database
from cypher.errors import InputError, PrecedentError, UnavailableError
from cypher.expansion import missing_parents
from cypher.progress import step
from cypher.rows import entity_of
from cypher.writer import OnRefusal, Record
from embedding.serving import Models
from service.batching import batches
from service.readers.items import Found, Item, Repaired, Skipped

POSTS_PER_BATCH = 4_000

Store = Callable[[Sequence[Record]], list[Outcome]]


@dataclass(frozen=True)
class IngestOptions:
    prefix: str = ""
    verdict_from_veracity: bool = False
    strict: bool = False


@dataclass
class Report:
    """Counts are of distinct things in the input, whether or not they were stored already."""

    verdicts: dict[str, bool | None] = field(default_factory=dict)
    new: set[str] = field(default_factory=set)
    grown: set[str] = field(default_factory=set)
    rejudged: set[str] = field(default_factory=set)
    # Hashes, because the ids of a few million entities would take hundreds of megabytes.
    entities: defaultdict[str, set[int]] = field(default_factory=lambda: defaultdict(set))
    skipped: list[Skipped] = field(default_factory=list)
    repaired: list[Repaired] = field(default_factory=list)

    def add(self, where: str, outcome: Outcome) -> None:
        if isinstance(outcome, InputError):
            self.skipped.append(Skipped(where, str(outcome)))
        elif isinstance(outcome, Background):
            self._count(nodes_of(outcome), outcome.platform)
        else:
            self._add_cascade(where, outcome)

    def data(self) -> dict[str, Any]:
        return {
            "cascades": len(self.verdicts),
            "new": len(self.new),
            "grown": len(self.grown - self.new),
            "rumours": sum(rumour is True for rumour in self.verdicts.values()),
            "verdicts_changed": len(self.rejudged - self.new),
            "entities": {modality: len(found) for modality, found in sorted(self.entities.items())},
            "skipped": [asdict(each) for each in self.skipped],
            "repaired": [asdict(each) for each in self.repaired],
        }

    def _add_cascade(self, where: str, stored: Stored) -> None:
        cascade = stored.cascade
        self.verdicts[cascade.id] = cascade.rumour
        if stored.content_changed:
            (self.grown if stored.before else self.new).add(cascade.id)
        if stored.verdict_changed:
            self.rejudged.add(cascade.id)
        self._count(stored.graph.nodes, cascade.platform)
        if note := missing_parent_note(cascade):
            self.repaired.append(Repaired(where, note))

    def _count(self, nodes: Iterable[Node], platform: str | None) -> None:
        for node in nodes:
            self.entities[node.modality].add(hash(entity_of(node.reference, platform)))


def missing_parent_note(cascade: Cascade) -> str | None:
    orphans = missing_parents(cascade)
    if not orphans:
        return None
    more = f" (and so for {len(orphans) - 1} more)" if len(orphans) > 1 else ""
    return (
        f"Post {orphans[0].id!r} names the parent {orphans[0].parent!r}, which is missing{more}; the source stands "
        "in until the parent arrives."
    )


def ingest(
    database: Database, items: Iterable[Item], options: IngestOptions, on_skip: Callable[[Skipped], None]
) -> Report:
    models = Models(database)
    on_refusal: OnRefusal = "stop" if options.strict else "go on"
    report = _run(items, options, lambda records: store_and_embed(models, records, on_refusal), on_skip)
    # An interrupted ingest may have stored cascades without embedding them.
    for ids in archive.id_batches(models.unembedded()):
        models.embed_stored(ids)
    return report


def dry_run(items: Iterable[Item], options: IngestOptions, on_skip: Callable[[Skipped], None]) -> Report:
    """What `ingest` would report for an empty database."""
    seen: dict[str, Cascade] = {}

    def outcome(record: Record) -> Outcome:
        try:
            return writer.apply(record, seen, datetime.now(UTC))
        except InputError as error:
            return error

    return _run(items, options, lambda records: [outcome(record) for record in records], on_skip)


def store_and_embed(models: Models, records: Sequence[Record], on_refusal: OnRefusal) -> list[Outcome]:
    outcomes = writer.store(models.database, records, on_refusal)
    try:
        models.embed_stored([each.cascade.id for each in outcomes if isinstance(each, Stored)])
    except PrecedentError as error:
        raise UnavailableError(f"{error} What was sent is stored, and sending it again makes it searchable.") from error
    return outcomes


def _run(items: Iterable[Item], options: IngestOptions, store: Store, on_skip: Callable[[Skipped], None]) -> Report:
    report = Report()
    with step("Reading cascades") as advance:
        for batch in batches((_adjusted(item, options) for item in items), _weight, POSTS_PER_BATCH):
            usable = takewhile(lambda item: not (options.strict and isinstance(item, Skipped)), batch)
            records = [item.record for item in usable if isinstance(item, Found)]
            outcomes = iter(store(records) if records else ())
            for item in batch:
                known = len(report.skipped)
                if isinstance(item, Found):
                    report.add(item.where, next(outcomes))
                elif isinstance(item, Skipped):
                    report.skipped.append(item)
                else:
                    report.repaired.append(item)
                for skipped in report.skipped[known:]:
                    if options.strict:
                        raise InputError(f"{skipped.where}: {skipped.why}")
                    on_skip(skipped)
            advance(len(records))
    return report


def _adjusted(item: Item, options: IngestOptions) -> Item:
    if not isinstance(item, Found) or isinstance(item.record, Background):
        return item
    cascade = replace(item.record, id=options.prefix + item.record.id)
    if len(cascade.id) > limits.ID_CHARACTERS:
        return Skipped(item.where, f"With its prefix, the id is over the limit of {limits.ID_CHARACTERS:,} characters.")
    if options.verdict_from_veracity:
        # An unverified claim was found neither true nor false, so it stays unjudged.
        is_checked = cascade.veracity in ("true", "false")
        cascade.verdict = Verdict(cascade.veracity == "false", detector="veracity") if is_checked else None
        cascade.earlier_verdicts = []
    return Found(item.where, cascade)


def _weight(item: Item) -> int:
    if not isinstance(item, Found):
        return 1
    record = item.record
    return 2 + len(record.nodes) + len(record.edges) // 4 + (len(record.posts) if isinstance(record, Cascade) else 0)
