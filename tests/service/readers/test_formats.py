import bz2
import gzip
import io
import json
import lzma
import tarfile
import zipfile

import pytest

from cypher import limits
from cypher.codec import cascade_data
from cypher.errors import InputError
from service.readers.formats import read_paths
from service.readers.items import Found, Repaired, Skipped

FIRST = {"id": "c1", "posts": [{"id": "1", "text": "Café “Étoile” is shut"}]}
SECOND = {"id": "c2", "posts": [{"id": "2", "text": "Two\nlines"}]}
LINES = "".join(json.dumps(each, ensure_ascii=False) + "\n" for each in (FIRST, SECOND))


def read(tmp_path, content, name="cascades.jsonl", **options):
    (tmp_path / name).write_bytes(content)
    return list(read_paths([str(tmp_path / name)], **options))


def cascades(items):
    return [cascade_data(item.record) for item in items if isinstance(item, Found)]


def zipped(files):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return packed.getvalue()


def tarred(files):
    packed = io.BytesIO()
    with tarfile.open(fileobj=packed, mode="w") as archive:
        for name, content in files.items():
            entry = tarfile.TarInfo(name)
            entry.size = len(content)
            archive.addfile(entry, io.BytesIO(content))
    return packed.getvalue()


SAVED_AS = {
    "byte-order mark": LINES.encode("utf-8-sig"),
    "utf-16": LINES.encode("utf-16"),
    "utf-16 without a mark": LINES.encode("utf-16-be"),
    "crlf and blank lines": ("\r\n" + LINES.replace("}\n", "}\r\n\r\n")).encode(),
    "old mac": LINES.replace("\n", "\r").encode(),
    "a list": json.dumps([FIRST, SECOND]).encode(),
    "an indented list": json.dumps([FIRST, SECOND], indent=2).encode(),
    "documents in a row": (json.dumps(FIRST, indent=2) + json.dumps(SECOND, indent=2)).encode(),
    "unindented": (json.dumps(FIRST, indent=0) + json.dumps(SECOND)).replace("{\n", "{").replace(",\n", ",").encode(),
    "gzip": gzip.compress(LINES.encode()),
    "bzip2": bz2.compress(LINES.encode()),
    "zip from a mac": zipped(
        {"a/c.jsonl": LINES, "__MACOSX/a/._c.jsonl": "\0", "a/.DS_Store": "\0", "README": "Hello"}
    ),
    "gzip in tar.xz": lzma.compress(tarred({"./c.jsonl.gz": gzip.compress(LINES.encode())})),
}


@pytest.mark.parametrize("content", SAVED_AS.values(), ids=SAVED_AS)
def test_a_file_as_people_save_it_reads_like_a_clean_one(tmp_path, content):
    items = read(tmp_path, content, name="no-extension")
    assert cascades(items) == [FIRST, SECOND] and len(items) == 2


@pytest.mark.parametrize(("text", "encoding"), [("Café “Étoile”", "Windows-1252"), ("镇上的水坝决口了", "GB18030")])
def test_a_code_page_is_read_and_the_guess_is_told(tmp_path, text, encoding):
    cascade = {"id": "c", "posts": [{"id": "1", "text": text}]}
    content = json.dumps(cascade, ensure_ascii=False).encode(encoding)
    guessed, told = read(tmp_path, content), read(tmp_path, content, encoding=encoding)
    assert cascades(guessed) == cascades(told) == [cascade] and len(told) == 1
    assert isinstance(guessed[1], Repaired) and encoding in guessed[1].why and "--encoding" in guessed[1].why


def test_one_stray_byte_does_not_spoil_its_line(tmp_path):
    items = read(tmp_path, LINES.encode().replace("é".encode(), b"\xe9"))
    assert cascades(items) == [FIRST, SECOND] and isinstance(items[-1], Repaired)


@pytest.mark.parametrize("broken", ['{"id": "cut", "po', "not json", "[" * 100_000, '{"id": "no posts"}', "7"])
@pytest.mark.parametrize("line", [1, 2])
def test_a_bad_line_is_skipped_by_its_number(tmp_path, broken, line):
    lines = LINES.splitlines()
    lines.insert(line - 1, broken)
    items = read(tmp_path, "\n".join(lines).encode())
    assert cascades(items) == [FIRST, SECOND]
    assert [item.where.rpartition(", ")[2] for item in items if isinstance(item, Skipped)] == [f"line {line}"]


@pytest.mark.parametrize(
    "content",
    [
        gzip.compress(LINES.encode())[:-12],
        zipped({"c.jsonl": LINES})[:-30],
        lzma.compress(tarred({"c.jsonl": LINES.encode()}))[:-20],
    ],
    ids=["gzip", "zip", "tar.xz"],
)
def test_a_truncated_archive_is_called_damaged(tmp_path, content):
    assert "damaged or cut short" in read(tmp_path, content)[-1].why


def test_an_unknown_format_is_named(tmp_path):
    (item,) = read(tmp_path, b"\x89PNG\r\n", name="picture.png")
    assert "not in a format" in item.why


def test_a_record_past_the_limit_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "RECORD_BYTES", 2**20)
    assert "limit of 1 MB" in read(tmp_path, gzip.compress(b'{"id": "' + b"x" * 2**22))[0].why


def test_a_missing_path_is_refused_before_anything_is_read(tmp_path):
    with pytest.raises(InputError, match="no file or folder"):
        read_paths([str(tmp_path), str(tmp_path / "absent")])


def tweet(number, parent=None, **fields):
    user = {"id": 9, "id_str": "9", "screen_name": "quay_cat", "followers_count": 4, "friends_count": -1}
    data = {
        "id": 1e17,
        "id_str": str(number),
        "text": "Dam &amp; bridge",
        "user": user,
        "in_reply_to_status_id_str": parent,
    }
    return json.dumps(data | {"created_at": "Wed May 01 11:00:00 +0200 2024"} | fields).encode()


PHEME = {
    "set/flood-all-rnr-threads/rumours/10/annotation.json": b'{"misinformation": "1", "true": 0}',
    "set/flood-all-rnr-threads/rumours/10/reactions/10.json": tweet(10, "5"),
    "set/flood-all-rnr-threads/rumours/10/reactions/11.json": tweet(11),
    "set/flood-all-rnr-threads/rumours/10/reactions/12.json": tweet(12, "99"),
    "set/flood-all-rnr-threads/rumours/10/reactions/._12.json": b"\0\5",
    "set/flood-all-rnr-threads/rumours/10/source-tweets/10.json": tweet(10, "5"),
    "set/vote/non-rumours/20/source-tweet/20.json": tweet(20),
}


def test_pheme_reads_the_same_from_a_folder_and_from_archives(tmp_path):
    for name, content in PHEME.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_bytes(content)
    rumour, other = found = cascades(read_paths([str(tmp_path / "set")]))
    assert found == cascades(read(tmp_path, gzip.compress(tarred(PHEME)))) == cascades(read(tmp_path, zipped(PHEME)))
    assert cascades(read_paths([str(tmp_path / "set/vote/non-rumours/20")])) == [other]
    assert (rumour["event"], rumour["veracity"], rumour["verdict"]["rumour"], other["verdict"]["rumour"]) == (
        "flood",
        "false",
        True,
        False,
    )
    assert [(post["id"], post.get("parent")) for post in rumour["posts"]] == [("10", None), ("11", "10"), ("12", "99")]
    author = {"id": "9", "name": "quay_cat", "followers": 4}
    assert other["posts"] == [{"id": "20", "text": "Dam & bridge", "time": "2024-05-01T09:00:00Z", "author": author}]


def test_a_folder_named_rumours_is_not_enough_to_be_pheme(tmp_path):
    assert cascades(read(tmp_path, zipped({"data/rumours/2024/may.jsonl": LINES}))) == [FIRST, SECOND]


def test_a_damaged_tweet_costs_only_itself(tmp_path):
    damage = {
        "set/vote/non-rumours/20/reactions/21.json": b"{",
        "set/vote/non-rumours/20/reactions/22.json": b"[]",
        "set/vote/non-rumours/20/reactions/23.json": tweet(23, created_at="soon"),
        "set/vote/rumours/30/reactions/31.json": tweet(31),
    }
    items = read(tmp_path, zipped(PHEME | damage))
    assert [each["id"] for each in cascades(items)] == ["10", "20"]
    assert [item.where.rpartition("/")[2] for item in items if isinstance(item, Skipped)] == [
        "21.json",
        "22.json",
        "23.json",
        "30",
    ]


def test_a_broken_document_costs_only_itself(tmp_path):
    documents = [json.dumps(FIRST, indent=2), '{\n  "id": "c",\n}', json.dumps(SECOND, indent=2)]
    items = read(tmp_path, "\n".join(documents).encode())
    assert cascades(items) == [FIRST, SECOND] and len(items) == 3
