// The $count eligible cascades nearest to $vector, among the $fetch that the index offers.
CALL db.index.vector.queryNodes($index, $fetch, $vector) YIELD node AS cascade, score
WHERE cascade.`embedding_model` = $model AND cascade.rumour IN $verdicts AND cascade.id <> $id
    AND (cascade.ordered_at < datetime($before) OR (cascade.ordered_at = datetime($before) AND cascade.id < $id))
    AND ($not_event IS NULL OR cascade.event IS NULL OR cascade.event <> $not_event)
WITH cascade, score ORDER BY score DESC, cascade.id LIMIT $count
RETURN cascade.id AS id, cascade.rumour AS rumour, score, cascade.modalities AS modalities,
       CASE WHEN $with_vectors THEN cascade.`embedding` END AS vector
