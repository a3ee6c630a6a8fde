from cypher.codec import parse_cascade
from service.explain.actors import Overlap
from service.explain.portrait import Case
from tests.support import small


def case(name, author, platform="x"):
    return Case.of(parse_cascade(small(name, "#everywhere #rare", author={"id": author}, platform=platform)))


def test_what_is_everywhere_is_discounted_and_other_platforms_accounts_are_strangers():
    precedents = [case("a", "ring"), case("b", "ring"), case("c", "ring", platform="y")]
    overlap = Overlap(case("q", "ring"), precedents)
    spread = {("user", "x:ring"): 3, ("hashtag", "rare"): 50, ("hashtag", "everywhere"): 900}
    recurring = overlap.recurring(spread, archive_size=1_000)
    assert [(each["id"], each["precedents"], each["posted"]) for each in recurring] == [
        ("ring", ["a", "b"], True),
        ("rare", ["a", "b", "c"], False),
    ]
    assert [each["id"] for each in overlap.shared_with(precedents[0], spread)] == ["ring", "rare", "everywhere"]
