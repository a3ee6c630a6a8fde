"""The routes under /api/v1. Each reads its request and calls the function that the command calls."""

from typing import Any

from flask import Blueprint, url_for

from cypher import archive, codec, explanations, names, writer
from cypher.errors import InputError
from cypher.expansion import graph_of
from cypher.validation import validated
from service.api.access import require_write_key
from service.api.requests import FEEDBACK, LISTING, SUBJECT, Subject, body, inside, query_string
from service.explain.explainer import Explainer
from service.explain.options import parse_options
from service.ingest import Report, store_and_embed
from service.status import status_of

CASCADES_PER_REQUEST = 10_000


def api_routes(explainer: Explainer) -> Blueprint:
    api, database = Blueprint("api", __name__, url_prefix="/api/v1"), explainer.database

    @api.get("/status")
    def status() -> Any:
        return status_of(explainer.models)

    @api.get("/cascades")
    def list_cascades() -> Any:
        asked = validated(LISTING, query_string())
        found = archive.list_cascades(
            database, names.id_of(asked.after), asked.limit + 1, asked.q, asked.rumour, asked.event
        )
        page = found[: asked.limit]
        return {"cascades": page, "next": page[-1]["key"] if len(found) > asked.limit else None}

    @api.post("/cascades")
    def store_cascades() -> Any:
        require_write_key()
        sent = body()
        places = {f"[{index}]": each for index, each in enumerate(sent)} if isinstance(sent, list) else {"": sent}
        if len(places) > CASCADES_PER_REQUEST:
            raise InputError(f"The list is over the limit of {CASCADES_PER_REQUEST:,} cascades.")
        records = []
        for place, data in places.items():
            with inside(place):
                records.append(codec.parse_record(data))
        report = Report()
        for place, outcome in zip(places, store_and_embed(explainer.models, records, "store nothing"), strict=False):
            if isinstance(outcome, InputError):
                with inside(place):
                    raise outcome
            report.add(place or "body", outcome)
        return report.data(), 201 if report.new else 200

    @api.get("/cascades/<key>")
    def get_cascade(key: str) -> Any:
        cascade = archive.get_cascade(database, names.id_of(key))
        return {"id": cascade.id, "key": names.key_of(cascade.id), **codec.cascade_data(cascade)}

    @api.put("/cascades/<key>/verdict")
    def put_verdict(key: str) -> Any:
        require_write_key()
        stored = writer.judge(database, [(names.id_of(key), codec.parse_verdict(body()))])[0]
        if stored is None:
            raise archive.not_found(names.id_of(key))
        return codec.verdict_data(stored.cascade.verdict)

    @api.get("/cascades/<key>/explanation")
    def explain_stored(key: str) -> Any:
        return explainer.explain(names.id_of(key), parse_options(query_string()))

    @api.post("/explanations")
    def explain() -> Any:
        sent = body()
        asked = validated(SUBJECT, sent)
        if asked.save:
            require_write_key()
        options = parse_options(
            query_string() | {name: sent[name] for name in sent if name not in Subject.model_fields}
        )
        if asked.id is not None and asked.cascade is None:
            answer = explainer.explain(asked.id, options, asked.save)
        elif asked.id is None and asked.cascade is not None:
            with inside("cascade"):
                cascade = codec.parse_cascade(asked.cascade)
                graph_of(cascade)
            answer = explainer.explain(cascade, options, asked.save)
        else:
            raise InputError("Give either id or cascade, and not both.", "cascade")
        return (answer, 201, {"Location": url_for(".get_explanation", name=answer["id"])}) if asked.save else answer

    @api.get("/explanations/<name>")
    def get_explanation(name: str) -> Any:
        return explanations.get_explanation(database, name)

    @api.post("/explanations/<name>/feedback")
    def give_feedback(name: str) -> Any:
        require_write_key()
        mark = validated(FEEDBACK, body())
        return explanations.mark_precedent(database, name, mark.precedent, mark.useful)

    return api
