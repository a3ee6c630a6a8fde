"""How far explanations can be trusted on an archive, measured on cascades that training never saw."""
