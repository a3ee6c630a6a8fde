"""Commands about the model."""

from typing import Annotated, Any, Literal

import typer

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
        if database.read(archive.count_cascades) == 0:  # Said before the slow import of torch.
            raise archive.empty_archive()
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


def _model_rows(model_id: str, training: dict[str, Any]) -> dict[str, object]:
    return {
        "Model": model_id,
        "Trained": f"{training['trained_at'][:16].replace('T', ' ')} UTC, on {training['cascades']:,} of the cascades",
        "Settings": ", ".join(f"{name} {training[name]}" for name in ("objective", "pooling", "text_model", "seed")),
    }
