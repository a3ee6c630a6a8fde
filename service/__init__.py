"""The product: readers, explanations, the HTTP API and the command."""
