"""Explain a cascade: the one function behind the command and the API."""

import uuid

from cypher import archive
from cypher.cascade import Cascade
from cypher.database import Database, Transaction
from cypher.errors import PrecedentError, UnavailableError
from cypher.explanations import save_explanation
from cypher.search import Search
from cypher.state import Serving, read_state
from embedding.serving import Models, ServedModel
from service.explain.answer import Answer
from service.explain.inquiry import Inquiry
from service.explain.neighbours import Query
from service.explain.options import Options
from service.explain.portrait import Case

ATTEMPTS = 4


class Explainer:
    def __init__(self, database: Database) -> None:
        self.database = database
        self.models = Models(database)

    def explain(self, subject: str | Cascade, options: Options, save: bool = False) -> Answer:
        """`subject` is a stored cascade's id, or a cascade that is embedded on the spot and not stored."""
        answer = self._under_one_model(subject, options)
        if save:
            answer = {"id": uuid.uuid4().hex, **answer}
            save_explanation(self.database, answer, query_is_stored=isinstance(subject, str))
        return answer

    def _under_one_model(self, subject: str | Cascade, options: Options) -> Answer:
        """A switch of models rewrites vectors and drops an index, so an answer that met one is made again."""
        can_filter = self.database.filters_inside_vector_index
        used: Serving | None = None

        def work(tx: Transaction) -> Answer | None:
            nonlocal used
            used, model = self.models.require(tx)
            search = Search(tx, used, can_filter)
            answer = Inquiry(search, model, _query(search, model, subject), options).answer()
            return answer if read_state(tx).serving == used else None

        for _ in range(ATTEMPTS):
            try:
                if answer := self.database.read(work):
                    return answer
            except PrecedentError as error:
                if (
                    error.__cause__ is None
                    or isinstance(error, UnavailableError)
                    or self.database.read(read_state).serving == used
                ):
                    raise
        raise UnavailableError("The model kept changing while this answer was being made; ask again.")


def _query(search: Search, model: ServedModel, subject: str | Cascade) -> Query:
    if isinstance(subject, Cascade):
        cascade, vector, measures = subject, None, None
    elif found := search.read(subject):
        cascade, vector, measures = found
    else:
        raise archive.not_found(subject)
    if vector is None or measures is None:
        _, _, vector, measures = model.embed(cascade)
    return Query(Case.of(cascade), vector, measures)
