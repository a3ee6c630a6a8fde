// How many cascades hold each of these entities. Neo4j keeps that count, so a hub costs nothing extra.
UNWIND $uids AS uid
MATCH (entity:`Label` {uid: uid})
RETURN collect([uid, COUNT { (entity)<-[:CONTAINS]-() }]) AS rows
