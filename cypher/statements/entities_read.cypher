// What the model needs to know of each entity. Times are in seconds, which the driver reads faster.
UNWIND $elements AS element
MATCH (entity) WHERE elementId(entity) = element
RETURN element, labels(entity) AS labels, entity.uid AS uid, entity.text AS text,
       entity.followers AS followers, entity.following AS following, entity.posts AS posts,
       entity.verified AS verified, entity.created.epochSeconds AS created, entity.observed.epochSeconds AS observed,
       [name IN keys(entity) WHERE name STARTS WITH 'feature_' | [name, entity[name]]] AS features
