// Store each row's record and summary. A cascade whose content changed loses its vectors.
UNWIND $rows AS row
MERGE (record:PrecedentRecord {id: row.id})
SET record.json = row.json
MERGE (cascade:Cascade {id: row.id})
SET cascade += row.properties,
    cascade.started = datetime(row.started),
    cascade.arrived = datetime(row.arrived),
    cascade.judged_at = datetime(row.judged_at),
    cascade.ordered_at = datetime(coalesce(row.started, row.arrived))
FOREACH (_ IN CASE WHEN cascade.rumour THEN [1] END | SET cascade:Rumour)
FOREACH (_ IN CASE WHEN NOT cascade.rumour THEN [1] END | REMOVE cascade:Rumour)
FOREACH (_ IN CASE WHEN row.content_changed THEN [1] END |
  SET cascade.revision = coalesce(cascade.revision, 0) + 1
  REMOVE cascade.embedding, cascade.embedding_model, cascade.staged_embedding, cascade.staged_embedding_model,
         cascade.measures)
WITH cascade, row
UNWIND row.new_members AS member
MATCH (entity) WHERE elementId(entity) = member
CREATE (cascade)-[:CONTAINS]->(entity)
