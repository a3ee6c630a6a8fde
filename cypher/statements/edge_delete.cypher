// Remove an edge that a corrected post no longer has.
MATCH (:`Source` {uid: $source})-[edge:`TYPE`]->(:`Target` {uid: $target})
DELETE edge
