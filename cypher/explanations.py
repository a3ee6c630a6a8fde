"""Saved explanations, and analysts' marks on their precedents."""

import json
from collections.abc import Mapping
from typing import Any, NamedTuple

from cypher.database import Database, Transaction
from cypher.errors import InputError, NotFoundError
from cypher.state import lock_state
from cypher.statement import statement


class Mark(NamedTuple):
    query: str
    precedent: str
    useful: bool


def save_explanation(database: Database, answer: Mapping[str, Any], query_is_stored: bool) -> None:
    edges = {
        kind: [
            {"id": each["id"], "rank": rank, "similarity": each["similarity"]}
            for rank, each in enumerate(answer[kind], 1)
        ]
        for kind in ("precedents", "contrasts")
    }
    values = {name: answer[name] for name in ("id", "summary", "model")}
    values |= {"query": answer["query"]["id"], "query_is_stored": query_is_stored, "json": json.dumps(answer)}

    def work(tx: Transaction) -> None:
        lock_state(tx)
        tx.run(statement("explanation_write"), **values, **edges)

    database.write(work)


def get_explanation(database: Database, explanation_id: str) -> dict[str, Any]:
    rows = database.fetch(statement("explanation_read"), id=explanation_id)
    if not rows:
        raise _not_found(explanation_id)
    stored, saved_at, marks = rows[0]
    feedback = [{"precedent": precedent, "useful": useful} for precedent, useful in marks]
    return {**json.loads(stored), "saved_at": saved_at, "feedback": feedback}


def mark_precedent(database: Database, explanation_id: str, precedent: str, useful: bool) -> dict[str, Any]:
    rows = database.change(statement("feedback_write"), id=explanation_id, precedent=precedent, useful=useful)
    if not rows:
        raise _not_found(explanation_id)
    if rows[0]["precedent"] is None:
        raise InputError(f"{precedent[:200]!r} is not one of this explanation's precedents.", "precedent")
    return {"explanation": explanation_id, "precedent": rows[0]["precedent"], "useful": useful}


def marked_not_useful(tx: Transaction, query_id: str) -> list[str]:
    return tx.bulk(statement("feedback_against"), query=query_id)


def latest_marks(database: Database, limit: int) -> list[Mark]:
    return [Mark(*row) for row in database.fetch(statement("feedback_pairs"), limit=limit)]


def _not_found(explanation_id: str) -> NotFoundError:
    return NotFoundError(f"No saved explanation has the id {explanation_id[:200]!r}.", "id")
