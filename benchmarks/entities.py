"""Do accounts that act alike end up close? Each account is compared with its nearest, and with a random one."""

import numpy as np

from benchmarks.common import trained_pheme

ACCOUNTS = """MATCH (account:User) WHERE EXISTS { (account)-[:POSTED]->() }
RETURN account.embedding AS vector, COUNT { (account)-[:POSTED]->() } > 2 AS `posted over twice`,
       EXISTS { (account)-[:POSTED]->(post) WHERE NOT (post)-[:REPLIES_TO]->() } AS `started a cascade`,
       EXISTS { (account)-[:POSTED]->()-[:LINKS_TO]->() } AS `posted a link`,
       EXISTS { (account)-[:POSTED]->()-[:TAGGED]->() } AS `used a hashtag`
ORDER BY account.uid"""
SAMPLE = 1_000


def main() -> None:
    with trained_pheme() as database:
        rows = database.fetch(ACCOUNTS)
    vectors = np.array([row["vector"] for row in rows])
    for habit in rows[0].keys()[1:]:
        has_it = np.array([row[habit] for row in rows])
        sample = np.random.default_rng(0).permutation(np.flatnonzero(has_it))[:SAMPLE]
        similarities = vectors[sample] @ vectors.T
        similarities[np.arange(len(sample)), sample] = -1
        nearest = has_it[similarities.argmax(axis=1)]
        print(f"{habit}: so did {nearest.mean():.0%} of the nearest, and {has_it.mean():.1%} of all")


if __name__ == "__main__":
    main()
