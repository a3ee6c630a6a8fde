// Take an entity out of a cascade whose corrected posts no longer touch it.
MATCH (:Cascade {id: $id})-[membership:CONTAINS]->(:`Label` {uid: $uid})
DELETE membership
