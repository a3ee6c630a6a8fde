"""How much similarity do varied precedents give up, and how many near-duplicates do they avoid?"""

import random
from collections import defaultdict

import numpy as np
from pyversity import diversify

from benchmarks.common import SEEDS, spread, trained_pheme
from embedding.text import load_text_model
from service.evaluate.metrics import near_duplicate_pairs
from service.explain.explainer import Explainer
from service.explain.options import Options

QUERIES = 300
DPP_LEVELS = np.linspace(0, 0.99, 34)


def main() -> None:
    with trained_pheme() as database:
        explainer, encode = Explainer(database), load_text_model("minilm")
        space = database.read(explainer.models.require)[1].space
        roots = {name: weight**0.5 for name, weight in space.default_weights().items()}
        rows = database.fetch("MATCH (c:Rumour) RETURN c.id, c.embedding, c.text ORDER BY c.id")
        vectors = {name: space.weighted(np.array(vector), roots) for name, vector, _ in rows}
        texts = {name: encode(text) for name, _, text in rows}
        results = defaultdict(list)
        for seed in SEEDS:
            totals = defaultdict(lambda: np.zeros(2))
            for name in random.Random(seed).sample(sorted(vectors), QUERIES):
                everything = explainer.explain(name, Options(k=100, diversity=0, max_nodes=0))["precedents"]
                scores = {each["id"]: each["similarity"] for each in everything}
                if not scores:
                    continue
                ids = np.array(list(scores))
                for k in (5, 10):
                    chosen = {"top": ids[:k]}
                    chosen["ours"] = [each["id"] for each in explainer.explain(name, Options(k=k))["precedents"]]
                    candidates = np.stack([vectors[each] for each in ids]), np.array(list(scores.values()))
                    chosen |= {level: ids[diversify(*candidates, k, "dpp", level).indices] for level in DPP_LEVELS}
                    for method, members in chosen.items():
                        duplicates = near_duplicate_pairs(np.stack([texts[each] for each in members]))
                        totals[k, method] += sum(scores[each] for each in members), duplicates
            for k in (5, 10):
                kept, left = totals[k, "ours"] / totals[k, "top"]
                curve = np.array(sorted((totals[k, level] / totals[k, "top"]).tolist() for level in DPP_LEVELS))
                results[k, "near-duplicate pairs in the top k"].append(totals[k, "top"][1] / QUERIES)
                results[k, "similarity kept"].append(kept)
                results[k, "share of them left"].append(left)
                results[k, "share left by pyversity's DPP at that similarity"].append(np.interp(kept, *curve.T))
        for (k, measure), values in results.items():
            print(f"k = {k}, {measure}: {spread(values)}")


if __name__ == "__main__":
    main()
