// Up to $limit entities of one modality whose uids follow $after.
MATCH (entity:`Label`)
WHERE entity.uid > $after
WITH entity ORDER BY entity.uid LIMIT $limit
RETURN collect([entity.uid, elementId(entity)]) AS rows
