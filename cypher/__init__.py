"""The graph: cascade types, the schema, every Cypher statement, the store and the local server."""
