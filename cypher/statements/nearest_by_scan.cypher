// The $count eligible cascades nearest to $vector, found by comparing it with every one.
MATCH (cascade:Cascade)
WHERE cascade.ordered_at <= datetime($before)
    AND cascade.`embedding_model` = $model AND cascade.rumour IN $verdicts AND cascade.id <> $id
    AND (cascade.ordered_at < datetime($before) OR (cascade.ordered_at = datetime($before) AND cascade.id < $id))
    AND ($not_event IS NULL OR cascade.event IS NULL OR cascade.event <> $not_event)
WITH cascade, vector.similarity.cosine(cascade.`embedding`, $vector) AS score
ORDER BY score DESC, cascade.id LIMIT $count
RETURN cascade.id AS id, cascade.rumour AS rumour, score, cascade.modalities AS modalities,
       CASE WHEN $with_vectors THEN cascade.`embedding` END AS vector
