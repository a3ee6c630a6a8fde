"""The model: features, the h-MPGCN, its objectives, and training."""
