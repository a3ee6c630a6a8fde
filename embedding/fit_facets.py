"""Train the three facets on a list of examples. No database is involved."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from itertools import combinations

import numpy as np
import torch
from torch import Tensor
from torch_geometric.data import Batch, Data

from cypher.explanations import Mark
from cypher.progress import step
from embedding.card import CascadeInputs, TrainingOptions
from embedding.examples import Example
from embedding.facets import FacetNetworks, SpreadNetwork, VerdictNetwork, cascade_tensors
from embedding.features import Table
from embedding.losses import contrastive_loss, mark_loss, neighbour_loss, similarity_loss
from embedding.optimise import optimise
from embedding.shape import Shape, edit_similarity
from embedding.tensors import reproducible
from embedding.text import load_text_model
from embedding.vocabulary import Scale, Vocabulary

BATCH = 128
EPOCHS = 6
GROUP = 10
GROUPS_PER_BATCH = 3
FEWEST_STEPS = 120
MOST_EPOCHS = 30
EDGE_DROP = 0.2
CONTRAST_WEIGHT = 0.1
MARKS_PER_BATCH = 32
MARK_WEIGHT = 0.01  # For each mark in a batch, so that one mark counts about as much as one verdict.
SAME_STORY = 0.6  # Cosine in the story facet.
FEWEST_OF_EACH_VERDICT = 2


@dataclass(frozen=True)
class FittedFacets:
    inputs: CascadeInputs
    networks: FacetNetworks


def has_both_verdicts(examples: Sequence[Example]) -> bool:
    counts = Counter(example.rumour for example in examples)
    return min(counts[True], counts[False]) >= FEWEST_OF_EACH_VERDICT


def fit_facets(examples: Sequence[Example], options: TrainingOptions, marks: Sequence[Mark] = ()) -> FittedFacets:
    text_model = load_text_model(options.text_model)
    observations = [example.observation for example in examples]
    texts = np.zeros((len(examples), text_model.width), dtype=np.float32)
    with step("Reading the source posts", len(examples)) as advance:
        for row, observation in enumerate(observations):
            texts[row] = text_model(observation.text)
            advance(1)
    inputs = CascadeInputs(
        vocabulary=Vocabulary.fit([each.description for each in observations]),
        measures=Scale.fit(Table.of([each.measures]) for each in observations),
        text_width=text_model.width,
    )
    data = [cascade_tensors(each, text, inputs) for each, text in zip(observations, texts, strict=True)]
    with reproducible(options.seed):
        networks = FacetNetworks(inputs, options.pooling)
        networks.story.fit(texts)
        # Spread goes first, so that it comes out the same whatever the verdicts are.
        _fit_spread(networks.spread, data, [each.shape for each in observations])
        _fit_verdict(networks.verdict, data, examples, networks.story(torch.from_numpy(texts)), marks)
    return FittedFacets(inputs, networks.eval())


def _fit_verdict(
    network: VerdictNetwork, data: list[Data], examples: Sequence[Example], stories: Tensor, marks: Sequence[Mark]
) -> None:
    supervised = has_both_verdicts(examples)
    verdicts = torch.tensor([-1 if example.rumour is None else int(example.rumour) for example in examples])
    by_id = {example.id: each for example, each in zip(examples, data, strict=True)}
    events = _maskable_events(examples)
    stories = stories[:, :-1]  # Having no text is not a story.

    def loss(members: Tensor) -> Tensor:
        batch = Batch.from_data_list([data[member] for member in members.tolist()])
        whole = network(batch)
        contrast = contrastive_loss(whole, network(batch, torch.rand(batch.num_edges) >= EDGE_DROP))
        total = contrast
        if supervised:
            may_vote = _strangers(events[members], stories[members])
            total = neighbour_loss(whole, verdicts[members], may_vote) + CONTRAST_WEIGHT * contrast
        if marks:
            drawn = [marks[index] for index in torch.randperm(len(marks))[:MARKS_PER_BATCH].tolist()]
            z = network(Batch.from_data_list([by_id[name] for mark in drawn for name in (mark.query, mark.precedent)]))
            total = total + MARK_WEIGHT * mark_loss(z[::2], z[1::2], torch.tensor([mark.useful for mark in drawn]))
        return total

    batches = _shuffled_batches(len(data), BATCH)
    if supervised:
        batches = [_with_both_verdicts(members, verdicts) for members in batches]
    optimise(network, batches, loss, "Learning the verdict facet")


def _maskable_events(examples: Sequence[Example]) -> Tensor:
    """A number for each example's event, or −1 where masking by event would leave nothing to learn from."""
    events_with = [{each.event for each in examples if each.rumour is value and each.event} for value in (True, False)]
    numbers = {event: number for number, event in enumerate(sorted(events_with[0] | events_with[1]))}
    if min(map(len, events_with)) < 2:
        numbers = {}
    return torch.tensor([numbers.get(example.event or "", -1) for example in examples])


def _strangers(events: Tensor, stories: Tensor) -> Tensor:
    """Pairs from different events and stories. Cascades of one story share their verdict, so letting them
    vote would teach the network to recognise stories, and nothing about the detector."""
    same_event = (events[None] == events[:, None]) & (events >= 0)
    others = ~torch.eye(len(events), dtype=torch.bool)
    strangers = others & ~same_event & (stories @ stories.T < SAME_STORY)
    return torch.where(strangers.any(dim=1, keepdim=True), strangers, others)


def _with_both_verdicts(members: Tensor, verdicts: Tensor) -> Tensor:
    """Top a batch up with a rare verdict: alone in its batch, a rumour has no neighbour to agree with."""
    for value in (0, 1):
        if (lacking := BATCH // 8 - int((verdicts[members] == value).sum())) > 0:
            pool = torch.nonzero(verdicts == value).flatten()
            members = torch.cat([members, pool[torch.randperm(len(pool))[:lacking]]]).unique()
    return members


def _fit_spread(network: SpreadNetwork, data: list[Data], shapes: list[Shape]) -> None:
    """Size alone explains most random pairs, so most pairs come from groups of about one size."""
    by_size = sorted(torch.randperm(len(data)).tolist(), key=lambda each: shapes[each].nodes)
    groups = [by_size[start : start + GROUP] for start in range(0, len(by_size), GROUP)]

    @cache
    def similarity(first: int, second: int) -> float:
        return edit_similarity(shapes[first], shapes[second])

    def loss(chosen: Tensor) -> Tensor:
        members: list[int] = []
        pairs: list[tuple[int, int]] = []
        for group in (groups[each] for each in chosen.tolist()):
            pairs += combinations(range(len(members), len(members) + len(group)), 2)
            members += group
        pairs += enumerate(torch.randperm(len(members)).tolist())
        target = [similarity(members[first], members[second]) for first, second in pairs]
        z = network(Batch.from_data_list([data[member] for member in members]))
        return similarity_loss(z, torch.tensor(pairs).T, torch.tensor(target))

    optimise(network, _shuffled_batches(len(groups), GROUPS_PER_BATCH), loss, "Learning the spread facet")


def _shuffled_batches(count: int, size: int) -> list[Tensor]:
    """A small archive gets more epochs, since each of its epochs is only a few steps."""
    steps_per_epoch = -(-count // size)
    epochs = min(max(EPOCHS, -(-FEWEST_STEPS // steps_per_epoch)), MOST_EPOCHS)
    return [members for _ in range(epochs) for members in torch.randperm(count).tensor_split(steps_per_epoch)]
