import pytest

from service.explain.matching import match
from tests.service.explain.matching.graphs import MEASURES, graph, node


def test_the_papers_example_of_a_common_subgraph():
    common = [
        node("user", followers=10_000),
        node("user", followers=40),
        node(delay_seconds=0),
        node(delay_seconds=3600),
        node("link", features={"age_days": 365}),
    ]
    shared = [(1, "FOLLOWS", 0), (0, "POSTED", 2), (1, "POSTED", 3), (3, "REPOSTS", 2), (2, "LINKS_TO", 4)]
    query = graph([*common, node("hashtag", features={"uses": 1e6})], *shared, (2, "TAGGED", 5), (3, "TAGGED", 5))
    past = graph([*common, node("hashtag", features={"uses": 100})], *shared, (2, "TAGGED", 5), (3, "TAGGED", 5))

    found = match(query, past, "mcs")

    assert found.similarity == (5 + 5) / (5 + 5 + 2 + 4) == 0.625
    assert found.exact
    assert found.mapping == [(0, 0), (1, 1), (2, 2), (3, 3), (4, 4)]


@pytest.mark.parametrize(
    ("measure", "expected"), [("mcs", 3 / 5), ("graphsim", 2.625 / (8 - 2.625)), ("ged", 1 - 2.5 / 8)]
)
def test_the_example_in_the_manual(measure, expected):
    first = graph([node(), node("user", followers=99)], (1, "POSTED", 0))
    second = graph([node(), node("user", followers=999), node("hashtag")], (1, "POSTED", 0), (0, "TAGGED", 2))
    assert match(first, second, measure).similarity == pytest.approx(expected)


@pytest.mark.parametrize(
    ("one", "other", "same"),
    [
        ({"followers": 9_800}, {"followers": 10_300}, True),
        ({"followers": 99}, {"followers": 999}, True),
        ({"followers": 99}, {"followers": 1_000}, False),
        ({"following": 0}, {"following": 3}, True),
        ({"following": 0}, {"following": 30}, False),
        ({"posts": 5}, {"posts": 2**62}, False),
        ({"delay_seconds": 60}, {"delay_seconds": 3600}, False),
        ({"delay_seconds": -60}, {"delay_seconds": 60}, False),
        ({"verified": True}, {"verified": False}, False),
        ({"features": {"anger": 0.1}}, {"features": {"anger": 0.9}}, False),
        ({"features": {"anger": 0.1}}, {"features": {"anger": 0.2}}, True),
        ({"features": {"anger": -0.5}}, {"features": {"anger": -0.6}}, True),
        ({"features": {"anger": -0.5}}, {"features": {"anger": 0.5}}, False),
        ({"features": {"anger": 0}}, {"features": {"anger": 5e-324}}, False),
        ({"features": {"anger": 1e308}}, {"features": {"anger": -1e308}}, False),
        ({"features": {"followers": 1e6}}, {"followers": 1}, True),
        ({"followers": 1_000_000}, {}, True),
        ({"followers": 100, "posts": 1}, {"followers": 100, "posts": 900}, False),
    ],
)
def test_when_two_nodes_are_the_same(one, other, same):
    assert match(graph([node("user", **one)]), graph([node("user", **other)]), "mcs").similarity == same


@pytest.mark.parametrize(("measure", "expected"), [("mcs", 1), ("graphsim", 0.6), ("ged", 0.75)])
@pytest.mark.parametrize("followers", [0, 1_000_000])
def test_a_missing_number_is_no_nearer_to_zero_than_to_a_million(measure, expected, followers):
    found = match(graph("user"), graph([node("user", followers=followers)]), measure)
    assert found.similarity == pytest.approx(expected)


@pytest.mark.parametrize("measure", MEASURES)
def test_different_modalities_have_nothing_in_common(measure):
    found = match(graph("post"), graph("user"), measure)
    assert (found.similarity, found.exact, found.mapping) == (0, True, [])


@pytest.mark.parametrize(("measure", "nodes_alone"), [("mcs", 2 / 4), ("graphsim", 2 / 4), ("ged", 4 / 6)])
@pytest.mark.parametrize("edge", [(0, "POSTED", 1), (1, "MENTIONS", 0), (1, "POSTED", 1)])
def test_an_edge_of_another_direction_type_or_end_is_not_shared(measure, nodes_alone, edge):
    found = match(graph("post user", (1, "POSTED", 0)), graph("post user", edge), measure)
    assert found.similarity == pytest.approx(nodes_alone)


@pytest.mark.parametrize(("measure", "expected"), [("mcs", 2 / 4), ("graphsim", 2.5 / 3.5), ("ged", 5 / 6)])
def test_the_features_of_an_edge_count(measure, expected):
    new, old = (graph("user user", (0, "FOLLOWS", 1, {"days": days})) for days in (1, 400))
    assert match(new, old, measure).similarity == pytest.approx(expected)
