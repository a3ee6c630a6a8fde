"""Read a request's body and query string."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Annotated, Any

from flask import request
from pydantic import BaseModel, Field, TypeAdapter
from werkzeug.exceptions import BadRequest

from cypher.errors import InputError
from cypher.fields import Id, Text
from service.readers.json_values import parse_json


class Subject(BaseModel):
    """What to explain. The other fields of the body are the options."""

    id: Id | None = None
    cascade: dict[str, Any] | None = None
    save: bool = False


class Feedback(BaseModel, extra="forbid"):
    precedent: Id
    useful: bool


class Listing(BaseModel, extra="forbid"):
    q: Text | None = None
    rumour: bool | None = None
    event: Id | None = None
    after: Text = ""
    limit: Annotated[int, Field(ge=1, le=1_000)] = 50


SUBJECT, FEEDBACK, LISTING = TypeAdapter(Subject), TypeAdapter(Feedback), TypeAdapter(Listing)


def body() -> Any:
    try:
        return parse_json(request.get_data())
    except InputError as error:
        raise BadRequest(str(error)) from error


def query_string() -> dict[str, str]:
    for name, values in request.args.lists():
        if len(set(values)) > 1:
            raise InputError(f"{name} is given more than once.", name)
    return {name: value for name, value in request.args.items() if value != ""}


@contextmanager
def inside(place: str) -> Iterator[None]:
    """Name a faulty field by its whole path in the body."""
    try:
        yield
    except InputError as error:
        field = ".".join(filter(None, [place, error.field]))
        raise type(error)(f"{place}: {error}" if place else str(error), field or None) from error
