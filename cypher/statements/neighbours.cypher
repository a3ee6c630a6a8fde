// At most $limit neighbours of each node. The limit stops the expansion, so a hub costs what any node does.
UNWIND $elements AS element
MATCH (entity) WHERE elementId(entity) = element
WITH element, COLLECT {
  MATCH (entity)-[edge:`TYPE`]-(neighbour)
  WITH edge, neighbour LIMIT $limit
  RETURN [type(edge), startNode(edge) = entity, neighbour.uid, elementId(neighbour), properties(edge)]
} AS neighbours
RETURN collect([element, neighbours]) AS rows
