"""The optimisation loop that all the networks share."""

from collections.abc import Callable, Sequence
from typing import TypeVar

import torch
from torch import Tensor, nn

from cypher.progress import step

Item = TypeVar("Item")

LEARNING_RATE = 3e-3
WEIGHT_DECAY = 0.01


def optimise(network: nn.Module, batches: Sequence[Item], loss: Callable[[Item], Tensor], description: str) -> None:
    """AdamW, with a rate that falls to zero so that the last batches do not decide the result."""
    optimiser = torch.optim.AdamW(network.parameters(), lr=LEARNING_RATE, weight_decay=WEIGHT_DECAY)
    schedule = torch.optim.lr_scheduler.LinearLR(optimiser, 1.0, 0.0, total_iters=len(batches))
    network.train()
    with step(description, len(batches)) as advance:
        for batch in batches:
            optimiser.zero_grad()
            torch.autograd.backward(loss(batch))
            nn.utils.clip_grad_norm_(network.parameters(), 5.0)
            optimiser.step()
            schedule.step()
            advance(1)
    network.eval()
