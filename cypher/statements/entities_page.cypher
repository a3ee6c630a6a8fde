// Up to $limit entities of one modality whose uids follow $after.
MATCH (entity:`Label`)
WHERE entity.uid > $after
RETURN entity.uid AS uid, elementId(entity) AS element
ORDER BY uid
LIMIT $limit
