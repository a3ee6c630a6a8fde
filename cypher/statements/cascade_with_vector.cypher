// One cascade, with its vector if that came from $model.
MATCH (cascade:Cascade {id: $id}), (record:PrecedentRecord {id: $id})
RETURN record.json AS json,
       CASE cascade.`embedding_model` WHEN $model THEN cascade.`embedding` END AS vector
