"""Train on what Neo4j holds, write the vectors back, and switch to the new model."""

import hashlib
import heapq
from collections.abc import Set
from functools import partial

from cypher import archive, models, vectors
from cypher.archive import Heading
from cypher.database import Database, Transaction
from cypher.explanations import latest_marks
from cypher.lease import Lease, training_lease
from cypher.models import StoredModel
from cypher.progress import step
from cypher.state import STAGED, State
from embedding.calibration import Statistics
from embedding.card import TrainingOptions
from embedding.entities import entity_vectors, fit_entities
from embedding.examples import Example, example_of, lottery_number
from embedding.features import MAX_NODES, Floats
from embedding.fit import fit
from embedding.hmpgcn import WIDTH
from embedding.model import Model
from embedding.serving import Models, cascade_vectors
from embedding.tensors import reproducible
from embedding.text import load_text_model

# Training reads a sample of at most this size, so its memory does not grow with the graph.
MOST_CASCADES = 20_000
MOST_NODES = 1_000_000
MOST_MARKS = 2_000


def train(database: Database, options: TrainingOptions) -> str:
    """Return the id of the new model, which then serves."""
    database.read(archive.require_cascades)
    if options.objective == "facets":
        load_text_model(options.text_model)  # A wrong name should fail before the long work.
    with training_lease(database) as lease, reproducible(options.seed):
        _finish_interrupted_switch(lease)
        marks = latest_marks(database, MOST_MARKS)
        examples = pull_examples(database, options.seed, {name for mark in marks for name in mark[:2]})
        pulled = {example.id for example in examples}
        marks = sorted(mark for mark in marks if pulled.issuperset(mark[:2]))
        model, statistics = fit(examples, options, fit_entities(database, options.seed), marks)
        del examples
        stored = _stored(model, statistics)
        _switch_to(lease, model, stored)
        _embed_entities(lease, model, stored.id)
        return stored.id


def pull_examples(database: Database, seed: int, marked: Set[str] = frozenset()) -> list[Example]:
    chosen = _sample(database, seed, marked)
    examples: list[Example] = []
    with step("Pulling cascades", len(chosen)) as advance:
        for batch in archive.pull(database, chosen):
            examples += (example_of(each.cascade) for each in batch)
            advance(len(batch))
    return examples


def _sample(database: Database, seed: int, marked: Set[str]) -> list[Heading]:
    """Marked and then judged cascades come first, since only they teach the verdict facet."""
    drawn = heapq.nsmallest(
        MOST_CASCADES,
        archive.headings(database),
        key=lambda each: (each.id not in marked, each.rumour is None, lottery_number(seed, each.id)),
    )
    chosen, nodes = [], 0
    for heading in drawn:
        nodes += min(heading.entities, MAX_NODES)
        if nodes > MOST_NODES:
            break
        chosen.append(heading)
    return sorted(chosen, key=lambda heading: heading.id)


def _stored(model: Model, statistics: Statistics) -> StoredModel:
    card, packed, weights = model.card.model_dump_json(), statistics.to_bytes(), model.weights()
    return StoredModel(hashlib.sha256(card.encode() + packed + weights).hexdigest()[:12], card, packed, weights)


def _finish_interrupted_switch(lease: Lease) -> None:
    found = lease.database.read(Models(lease.database).find)
    if found and found[0].slot == STAGED:
        models.publish(lease, found[1].id, found[1].card.dimensions)


def _switch_to(lease: Lease, model: Model, stored: StoredModel) -> None:
    database = lease.database

    def stage_missing(description: str, total: int | None) -> None:
        with step(description, total) as advance:
            for batch in archive.pull(database, archive.headings(database, stored.id, STAGED)):
                models.stage(lease, stored.id, cascade_vectors(model, batch))
                advance(len(batch))

    models.begin_staging(lease, stored)
    stage_missing("Embedding cascades", database.read(archive.count_cascades))
    with step("Building the vector index"):
        models.serve_staged(lease, stored.id, model.card.dimensions)
    stage_missing("Embedding cascades that arrived meanwhile", None)
    with step("Switching to the new model"):
        models.publish(lease, stored.id, model.card.dimensions)


def _embed_entities(lease: Lease, model: Model, model_id: str) -> None:
    assert model.entities and model.card.entity_vocabulary
    database = lease.database

    def write(tx: Transaction, _: State, modality: str, uids: list[str], matrix: Floats) -> None:
        vectors.write_entity_vectors(tx, modality, model_id, uids, matrix)

    with step("Embedding entities", sum(database.read(archive.census).entities.values())) as advance:
        for modality, uids, matrix in entity_vectors(database, model.card.entity_vocabulary, model.entities):
            lease.write(partial(write, modality=modality, uids=uids, matrix=matrix))
            advance(len(uids))
        vectors.ensure_user_index(database, WIDTH)
