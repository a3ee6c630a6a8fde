"""Write the checksum lock for one Neo4j version. Needs Maven: `python tools/lock_neo4j.py 2026.08.1`."""

import hashlib
import subprocess
import sys
import tempfile
from pathlib import Path

POM = """<project><modelVersion>4.0.0</modelVersion>
<groupId>lock</groupId><artifactId>lock</artifactId><version>1</version>
<dependencies><dependency>
<groupId>org.neo4j</groupId><artifactId>neo4j</artifactId><version>{version}</version>
</dependency></dependencies></project>"""
LOCKS = Path(__file__).parent.parent / "cypher" / "local" / "locks"


def main(version: str) -> None:
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "pom.xml").write_text(POM.format(version=version))
        options = ["-DincludeScope=runtime", "-Dmdep.useRepositoryLayout=true", "-DoutputDirectory=jars"]
        subprocess.run(["mvn", "-q", "-B", "dependency:copy-dependencies", *options], cwd=folder, check=True)
        jars = Path(folder, "jars")
        lines = [
            f"{hashlib.sha256(jar.read_bytes()).hexdigest()}  {jar.relative_to(jars).as_posix()}\n"
            for jar in sorted(jars.rglob("*.jar"))
        ]
    (LOCKS / f"neo4j-{version}.sha256").write_text("".join(lines))


if __name__ == "__main__":
    main(sys.argv[1])
