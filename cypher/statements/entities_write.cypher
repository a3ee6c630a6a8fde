// Store entities of one modality. Values observed before the stored ones only fill gaps.
UNWIND $rows AS row
WITH row, row.properties AS properties
WITH row.uid AS uid,
     properties {.*, time: datetime(row.time), created: datetime(row.created), observed: datetime(row.observed)} AS given
MERGE (entity:`Label` {uid: uid})
ON CREATE SET entity += given
WITH entity, uid, given, coalesce(given.observed < entity.observed, false) AS older
FOREACH (name IN [name IN keys(given) WHERE given[name] IS NOT NULL
                  AND (entity[name] IS NULL OR (NOT older AND entity[name] <> given[name]))] |
  SET entity[name] = given[name])
RETURN uid, elementId(entity) AS element
