"""Are ingest, training and explanation fast enough on PHEME, beside the bare driver?"""

import random
import time
from collections import defaultdict
from contextlib import AbstractContextManager, nullcontext
from unittest.mock import patch

import numpy as np

from benchmarks import bare_driver
from benchmarks.common import home, pheme, pheme_path, run
from cypher.database import Database
from cypher.settings import Settings
from service.api.app import create_app
from service.explain import actors, inquiry, traits
from service.explain.explainer import Explainer
from service.explain.options import Options

QUERIES = 400
WARM_UP = 300
GRAPH_SIZE = "RETURN COUNT { () } AS nodes, COUNT { ()-->() } AS relationships"


def main() -> None:
    with home("bare", fresh=True) as (_, database):
        bare = bare_driver.write_seconds(database.address, bare_driver.statements_for(pheme()))
        print(f"bare driver: {bare:.1f} s for {database.fetch(GRAPH_SIZE)[0].data()}", flush=True)
    with home("pheme", fresh=True) as (settings, database):
        seconds, _ = run(settings, "ingest", pheme_path())
        print(f"ingest: {seconds:.1f} s, {seconds / bare:.2f}x, for {database.fetch(GRAPH_SIZE)[0].data()}", flush=True)
        seconds, gigabytes = run(settings, "train")
        print(f"train: {seconds:.0f} s, {gigabytes:.2f} GB", flush=True)
        explanations(settings, database)


def without_reasons() -> AbstractContextManager[object]:
    """Traits and shared actors have no option that turns them off, so they are handed nothing to work on."""
    return patch.multiple(
        inquiry,
        comparison_groups=lambda *_: [[], []],
        Comparison=lambda *_: traits.Comparison({}, [], []),
        Overlap=lambda query, _, look_up: actors.Overlap(query, [], look_up),
    )


def explanations(settings: Settings, database: Database) -> None:
    client = create_app(Explainer(database), settings).test_client()
    rumours = database.fetch("MATCH (c:Rumour) RETURN c.id, c.embedding ORDER BY c.id")
    times = defaultdict(list)
    with bare_driver.driver_for(database.address) as driver, driver.session(database="neo4j") as session:
        for cascade_id, vector in random.Random(0).sample(rumours, WARM_UP + QUERIES):
            started = time.perf_counter()
            bare_driver.search_and_pull(session, cascade_id, vector, Options().k)
            times["bare driver"].append(time.perf_counter() - started)
            variants = [("explanation", nullcontext(), ""), ("without reasons", without_reasons(), "?contrasts=0")]
            # Whichever comes second finds the caches warm, so they take turns.
            for name, context, query in variants[:: 1 if len(times["bare driver"]) % 2 else -1]:
                with context:
                    started = time.perf_counter()
                    response = client.get(f"/api/v1/cascades/{cascade_id}/explanation{query}")
                    times[name].append(time.perf_counter() - started)
                assert response.status_code == 200, response.text
    levels = {name: 1000 * np.quantile(each[WARM_UP:], [0.5, 0.95]) for name, each in times.items()}
    for name, (median, high) in levels.items():
        print(f"{name}: median {median:.1f} ms, p95 {high:.1f} ms, {median / levels['bare driver'][0]:.2f}x the floor")
    print(f"traits, contrasts and shared actors add {levels['explanation'][0] / levels['without reasons'][0] - 1:.0%}")


if __name__ == "__main__":
    main()
