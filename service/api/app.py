"""The Flask application."""

from typing import Any

from flask import Flask, Response
from flask.json.provider import DefaultJSONProvider

from cypher.settings import Settings
from service.api.access import guard
from service.api.problems import answer_errors_as_problems
from service.api.routes import api_routes
from service.explain.explainer import Explainer

BODY_BYTES = 64 * 2**20


class _InOrder(DefaultJSONProvider):
    sort_keys = False


def create_app(explainer: Explainer, settings: Settings) -> Flask:
    app = Flask(__name__, static_folder=None)
    app.config["MAX_CONTENT_LENGTH"] = BODY_BYTES
    app.json = _InOrder(app)
    guard(app, settings)
    answer_errors_as_problems(app)
    app.register_blueprint(api_routes(explainer))

    @app.get("/healthz")
    def health() -> Any:
        return {"status": "ok"}

    @app.after_request
    def keep_text_as_text(response: Response) -> Response:
        response.headers["X-Content-Type-Options"] = "nosniff"
        return response

    return app
