"""The model: features, the h-MPGCN, its objectives, and training."""

import warnings

# torch-geometric calls this as it is imported, and there is nothing that a user could do about it.
warnings.filterwarnings("ignore", message="`torch.jit.script` is deprecated")
