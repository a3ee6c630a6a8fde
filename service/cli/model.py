"""Commands about the model."""

import os
from pathlib import Path
from typing import Annotated, Any, Literal

import typer

from cypher.errors import InputError
from cypher.progress import log
from service.cli.shared import AsJson, counts_text, open_database, print_json, print_table

Objective = Annotated[Literal["facets", "paper"], typer.Option(help="paper is the paper's own loss, for comparison.")]
Pooling = Annotated[Literal["node", "edge"], typer.Option(help="Average a cascade over its nodes or its edges.")]
TextModel = Annotated[str, typer.Option(help="minilm, hashing, or a sentence-transformers model's name or folder.")]
Seed = Annotated[int, typer.Option(min=0, max=2**32 - 1, help="The same seed on the same graph gives the same model.")]


def train(
    objective: Objective = "facets",
    pooling: Pooling = "node",
    text_model: TextModel = "minilm",
    seed: Seed = 0,
    as_json: AsJson = False,
) -> None:
    """Train a model on the stored cascades, embed them all, and switch to it."""
    from cypher import archive
    from embedding.card import training_options
    from embedding.serving import Models
    from service.status import training_of

    options = training_options(objective=objective, pooling=pooling, text_model=text_model, seed=seed)
    with open_database() as database:
        database.read(archive.require_cascades)  # Said before the slow import of torch.
        from embedding import trainer

        trainer.train(database, options)
        _, model = database.read(Models(database).require)
    for note in model.card.notes:
        log.warning("Note: %s", note)
    if as_json:
        print_json({"model": model.id, **training_of(model)})
    else:
        print_table(_model_rows(model.id, training_of(model)))


def status(as_json: AsJson = False) -> None:
    """Show what the graph holds and which model serves."""
    from embedding.serving import Models
    from service.status import status_of

    with open_database() as database:
        found = status_of(Models(database))
    if as_json:
        print_json(found)
        return
    rows = {name.capitalize(): found[name] for name in ("cascades", "rumours", "cleared", "unjudged")}
    rows |= {"Entities": counts_text(found["entities"]), "Detectors": counts_text(found["detectors"])}
    if found["model"]:
        rows |= _model_rows(found["model"], found["training"])
        rows |= {f"Note {number}": note for number, note in enumerate(found["training"]["notes"], start=1)}
    else:
        rows["Model"] = f"none yet; run `precedent {'train' if found['cascades'] else 'ingest PATH'}`"
    print_table(rows)


def evaluate(
    split: Annotated[
        Literal["event", "time"] | None, typer.Option(help="Default: by event if there are several, else by time.")
    ] = None,
    html: Annotated[Path | None, typer.Option(dir_okay=False, help="Also write a page with plots here.")] = None,
    text_model: Annotated[str | None, typer.Option(help="Default: that of the serving model.")] = None,
    seed: Seed = 0,
    as_json: AsJson = False,
) -> None:
    """Measure how far explanations can be trusted on this archive. The serving model is not touched."""
    from service.cli.evaluation import print_evaluation
    from service.evaluate.archive import evaluate_archive

    if html and not os.access(html if html.exists() else html.parent, os.W_OK):
        raise InputError(f"Cannot write {html}; check that its folder exists.")
    with open_database() as database:
        evaluation = evaluate_archive(database, split, text_model, seed)
    if as_json:
        print_json(evaluation.report)
    else:
        print_evaluation(evaluation.report)
    if html:
        from service.evaluate.page import page_of

        html.write_text(page_of(evaluation), encoding="utf-8")
        log.info("Wrote %s.", html)


def _model_rows(model_id: str, training: dict[str, Any]) -> dict[str, object]:
    return {
        "Model": model_id,
        "Trained": f"{training['trained_at'][:16].replace('T', ' ')} UTC, on {training['cascades']:,} of the cascades",
        "Settings": ", ".join(f"{name} {training[name]}" for name in ("objective", "pooling", "text_model", "seed")),
    }
