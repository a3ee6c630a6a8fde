"""From a query cascade to its precedents."""
