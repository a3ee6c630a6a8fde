"""The heterogeneous message-passing graph convolutional network (h-MPGCN) of Nguyen et al."""

from collections.abc import Callable

import torch
from torch import Tensor, nn
from torch_geometric.nn import MessagePassing
from torch_geometric.utils import degree, scatter

from embedding.card import Pooling

LAYERS = 2
WIDTH = 32


class HMPGCNLayer(MessagePassing):  # type: ignore[misc]
    """One round of sending, receiving and updating.

        m(v→u) = M[s, t] · z(v)                        s, t: the modalities of v and u
        z(N(u)) = Σ over v of σ(W_agg · m(v→u) + b)
        z'(u) = σ(W_concat · [damp(z(N(u))), z(u), damp(Σ over v of f(v, u))])

    The paper concatenates a node's edge features f; a sum gives them a fixed width. `damp` is a signed
    log(1 + x), without which one viral post swamps the rest.

    Shapes: z [nodes, in_width], modality [nodes], edge_index [2, arcs], edge_attr [arcs, edge_width];
    the result is [nodes, width].
    """

    def __init__(
        self,
        in_width: int,
        edge_width: int,
        modalities: int,
        width: int = WIDTH,
        activation: Callable[[Tensor], Tensor] = torch.relu,
    ) -> None:
        super().__init__(aggr="sum")
        self.modalities = modalities
        self.activation = activation
        # M[s, t] = shared + own[s, t]. A pair that training never sees keeps a zero `own`, and so falls
        # back on what all pairs have in common.
        self.shared = nn.Parameter(nn.init.xavier_uniform_(torch.empty(width, in_width)))
        self.own = nn.Parameter(torch.zeros(modalities, modalities, width, in_width))
        self.w_agg = nn.Linear(width, width)
        self.w_concat = nn.Linear(width + in_width + edge_width, width, bias=False)

    def forward(self, z: Tensor, modality: Tensor, edge_index: Tensor, edge_attr: Tensor) -> Tensor:
        pair = modality[edge_index[0]] * self.modalities + modality[edge_index[1]]
        pair, by_pair = pair.sort(stable=True)
        community = self.propagate(edge_index[:, by_pair], z=z, pair=pair)
        edge_features = scatter(edge_attr, edge_index[1], dim_size=len(z), reduce="sum")
        return self.activation(self.w_concat(torch.cat([damp(community), z, damp(edge_features)], dim=1)))

    def message(self, z_j: Tensor, pair: Tensor) -> Tensor:
        return torch.relu(self.w_agg(self.send(z_j, pair)))

    def send(self, z: Tensor, pair: Tensor) -> Tensor:
        """M[s, t] · z for arcs sorted by `pair`: one matrix product for each pair of modalities."""
        if len(z) == 0:
            return z @ self.shared.T
        pairs, counts = pair.unique_consecutive(return_counts=True)
        matrices = self.shared + self.own.flatten(0, 1)[pairs]
        groups = torch.split(z, counts.tolist())
        return torch.cat([group @ matrix.T for group, matrix in zip(groups, matrices, strict=True)])


class HMPGCN(nn.Module):
    """Node features are the first state. The last layer ends in tanh, so that states can oppose each other."""

    def __init__(self, in_width: int, edge_width: int, modalities: int) -> None:
        super().__init__()
        hidden = [HMPGCNLayer(WIDTH if depth else in_width, edge_width, modalities) for depth in range(LAYERS - 1)]
        self.layers = nn.ModuleList([*hidden, HMPGCNLayer(WIDTH, edge_width, modalities, activation=torch.tanh)])

    def forward(self, x: Tensor, modality: Tensor, edge_index: Tensor, edge_attr: Tensor) -> Tensor:
        for layer in self.layers:
            x = layer(x, modality, edge_index, edge_attr)
        return x


def damp(total: Tensor) -> Tensor:
    return torch.log1p(total.clamp(min=0)) - torch.log1p(torch.relu(-total))


def pool(z: Tensor, edge_index: Tensor, batch: Tensor, graphs: int, pooling: Pooling) -> Tensor:
    """One state for each graph. `batch[u]` is the graph of node u.

    node: the mean of z(u).
    edge: the mean over edges of (z(u) + z(v)) / 2, which is Σ deg(u) · z(u) / 2|E|. A graph without an
    edge takes the mean of its nodes.
    """
    weight = torch.ones(len(z))
    if pooling == "edge":
        degrees = degree(edge_index[1], len(z))
        has_edges = scatter(degrees, batch, dim_size=graphs, reduce="sum") > 0
        weight = torch.where(has_edges[batch], degrees, weight)
    total = scatter(z * weight[:, None], batch, dim_size=graphs, reduce="sum")
    pooled: Tensor = total / scatter(weight, batch, dim_size=graphs, reduce="sum")[:, None]
    return pooled
