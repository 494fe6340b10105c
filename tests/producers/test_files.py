"""Compression, files that are refused by name, binary word2vec, svmlight's dialects and JSON's."""
import base64
import bz2
import gzip
import io
import json
import lzma
import pickle
import re
import subprocess
import sys
import tarfile
import zipfile

import joblib
import numpy as np
import pandas as pd
import pytest
import zstandard

IDS = [f"doc{i}" for i in range(12)]


def zipped(files):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return packed.getvalue()


PACKERS = {
    "bz2": bz2.compress,
    "xz": lzma.compress,
    "zst": zstandard.ZstdCompressor(write_checksum=True).compress,
    "zip": lambda content: zipped({"a/": "", "a/x.csv": content, "__MACOSX/a/._x.csv": "?"}),
}


def as_csv(rows):
    return pd.DataFrame(rows).to_csv(header=False, index=False).encode()


def write(linden, name, content):
    (linden.folder / name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return name


@pytest.mark.parametrize("ending", PACKERS)
def test_compression(linden, rows, ending):
    pack = PACKERS[ending]
    many = np.random.default_rng(2).standard_normal((3000, 16)).astype(np.float32)
    whole = pack(as_csv(many)) if ending == "zip" else pack(as_csv(many[:5])) + pack(b"") + pack(as_csv(many[5:]))
    linden.assert_reads(write(linden, f"x.csv.{ending}", whole), many)
    assert json.loads(linden.run("info", "-", "--json", stdin=whole).stdout)["rows"] == 3000
    middle = len(whole) // 2
    for bad in (whole[:-1], whole[:middle], whole[:middle] + bytes([whole[middle] ^ 4]) + whole[middle + 1:]):
        linden.refusal("info", write(linden, "bad", bad))
    (linden.folder / "shards").mkdir()
    for i in range(2):
        write(linden, f"shards/{i}.csv.{ending}", pack(as_csv(rows[6 * i:6 * i + 6])))
    linden.run("project", "shards", "-o", "out/", "--dim", 3)
    assert sorted(path.name for path in (linden.folder / "out").glob("*.csv")) == ["0.csv", "1.csv"]
    assert "only gzip" in linden.refusal("project", "shards", "-o", f"o.csv.{ending}", "--dim", 3)


@pytest.mark.parametrize("ending, checksum_at", [("bz2", 11), ("xz", -28), ("zst", -2)])
def test_what_follows_a_stream_and_its_checksum(linden, rows, ending, checksum_at):
    packed = bytearray(PACKERS[ending](as_csv(rows)))
    assert "damaged" in linden.refusal("info", write(linden, "x", bytes(packed + b"?" + packed[1:])))
    packed[checksum_at] ^= 1
    assert "damaged" in linden.refusal("info", write(linden, "x", bytes(packed)))


def test_archives(linden, rows):
    assert "zip of 2 files" in linden.refusal("info", write(linden, "x.zip", zipped({"a.csv": "1", "b.csv": "2"})))
    linden.assert_reads(write(linden, "y.zip", zipped({"y.f32.gz": gzip.compress(rows.tobytes())})), rows, "--input-dim", 16)
    with tarfile.open(linden.folder / "x.tar.xz", "w:xz") as archive:
        archive.add(linden.folder / "x.zip", "x")
    assert "tar archive" in linden.refusal("info", "x.tar.xz")
    assert "torch.load" in linden.refusal("info", write(linden, "a", zipped({"a/data.pkl": "", "a/version": "3"})))
    assert "torch.load" in linden.refusal("info", write(linden, "a.bin", pickle.dumps(0x1950A86A20F9469CFC6C, 2)))
    assert "fastText" in linden.refusal("info", write(linden, "a.bin", np.int32([793712314, 12, 300]).tobytes()))


@pytest.mark.parametrize("name, how", [("x.pkl", 0), ("x.bin", 2), ("x", 5), ("x.joblib", 3), ("x.dat", 0)])
def test_the_line_that_converts_a_pickle(linden, rows, name, how):
    if name in ("x.joblib", "x.dat"):
        joblib.dump(rows, linden.folder / name, compress=how)
    else:
        write(linden, name, pickle.dumps(rows, how))
    line = re.search("import .*", linden.refusal("info", name), re.S).group()
    subprocess.run([sys.executable, "-c", line], cwd=linden.folder, check=True)
    np.testing.assert_array_equal(np.load(linden.folder / "vectors.npy"), rows)


@pytest.mark.parametrize("name, end", [("w.bin", b""), ("w.bin.gz", b"\n")])
def test_binary_word2vec(linden, rows, name, end):
    def content(words):
        plain = b"12 16\n" + b"".join(word.encode() + b" " + row.tobytes() + end for word, row in zip(words, rows))
        return gzip.compress(plain) if name.endswith("gz") else plain
    words = ["</s>", "café", *IDS[2:]]
    records, _ = linden.assert_reads(write(linden, name, content(words)), rows)
    assert [record["word"] for record in records] == words
    assert "cut short" in linden.refusal("info", write(linden, name, content(words[:-1])))
    for phrase in ("new york", "the end"):
        assert "a word has a space" in linden.refusal("info", write(linden, name, content(["a", phrase, *IDS[2:]])))


def as_svmlight(rows, label, base):
    return "".join(f"{label(i)} " + " ".join(f"{j + base}:{x}" for j, x in enumerate(row) if x) + "\n"
                   for i, row in enumerate(rows))


def test_svmlight_under_counts(linden, rows):
    rows[:, [0, -1]] = 0
    text = "12 16 9\n" + as_svmlight(rows, lambda i: "1,2" if i else "", 0)
    linden.assert_reads(write(linden, "x.txt", text), rows)
    assert "says 13 rows" in linden.refusal("info", write(linden, "x.txt", "13" + text[2:]))


def test_svmlight_with_weights(linden, rows):
    for labels in ([0, 1], [-1, 1]):
        records, _ = linden.assert_reads(write(linden, "x.svm", as_svmlight(rows, lambda i: f"{labels[i % 2]}:0.5", 1)), rows)
        assert [(record["label"], record["weight"]) for record in records[:2]] == [(label, 0.5) for label in labels]
    rows[:, :2] = 0
    write(linden, "x.svm", as_svmlight(rows, lambda i: f"{1 + i % 2}:0.5", 1))
    assert "--format svmlight-weighted" in linden.refusal("info", "x.svm")
    linden.assert_reads("x.svm", rows, "--format", "svmlight-weighted")
    rows[0::2, 0] = rows[1::2, 1] = 0.5
    linden.assert_reads("x.svm", rows, "--format", "svmlight")


@pytest.mark.parametrize("shape, scale", [((12, 16), 1), ((1, 384), 0.05)])
@pytest.mark.parametrize("kind", ["float32", "float16", "bfloat16", "float64", "int8", "uint8"])
def test_base64(linden, kind, shape, scale):
    normal = np.random.default_rng(3).standard_normal(shape)
    if kind == "bfloat16":
        stored = (np.float32(scale * normal).view(np.uint32) >> 16).astype(np.uint16)
        expected = (stored.astype(np.uint32) << 16).view(np.float32)
    else:
        stored = expected = ((30 * normal + 128 * (kind == "uint8")) if "int" in kind else scale * normal).astype(kind)
    write(linden, "x.json", json.dumps({"data": [{"embedding": base64.b64encode(row.tobytes()).decode()} for row in stored]}))
    advice = ()
    if kind != "float32":
        advice = re.search(r"give (--base64) (\w+)", linden.refusal("info", "x.json", "--skip-bad-rows")).groups()
    linden.assert_reads("x.json", expected, *advice)


def test_base64_in_other_places(linden, rows):
    texts = [base64.b64encode(row.astype(np.float16).tobytes()).decode() for row in rows]
    for content in ({"embeddings": texts}, [{"price": 1.5, "vector": text} for text in texts]):
        linden.assert_reads(write(linden, "x.json", json.dumps(content)), rows.astype(np.float16), "--base64", "float16")


def test_columns_stay_with_their_rows_past_a_bad_one(linden, rows):
    frame = pd.DataFrame({"embedding": [*rows[:2].tolist(), None, *rows[3:6].tolist()], "id": IDS[:6]}, index=list("uvwxyz"))
    frame.to_json(linden.folder / "x.json")
    records, _ = linden.assert_reads("x.json", rows[[0, 1, 3, 4, 5]], "--skip-bad-rows")
    assert [record["name"] + record["id"] for record in records] == ["udoc0", "vdoc1", "xdoc3", "ydoc4", "zdoc5"]


@pytest.mark.parametrize("text", ["short", "long " * 8000], ids=len)
def test_json_by_columns(linden, rows, text):
    table = {"ids": IDS, "text": [text] * 12, "embeddings": rows.tolist(), "year": list(range(2000, 2012))}
    pd.DataFrame(table).to_json(linden.folder / "pandas.json")
    write(linden, "chroma.json", json.dumps({**table, "uris": None, "included": ["embeddings"]}))
    for name in ("pandas.json", "chroma.json"):
        records, said = linden.assert_reads(name, rows)
        for column in ("ids", "text", "year"):
            assert [record[column] for record in records] == table[column]
        assert "the id is 'ids'" in said
    piped = linden.run("project", "-", "-o", "-", "--output-format", "glove", "--dim", 2, "--recipe", "r.json",
                       stdin=json.dumps(table).encode())
    assert [line.split()[0] for line in piped.stdout.splitlines()] == IDS


@pytest.mark.parametrize("failures", [1, 100])
def test_a_batch_that_starts_with_failures(linden, rows, failures):
    failed = [{"custom_id": "a", "response": None, "error": {"code": "batch_expired"}},
              {"custom_id": "b", "response": {"status_code": 400, "body": {"error": {"message": "?"}}}, "error": None}]
    done = [{"custom_id": name, "response": {"status_code": 200, "body": {"data": [{"embedding": row}]}}, "error": None}
            for name, row in zip(IDS, rows.tolist())]
    write(linden, "x.jsonl", "\n".join(map(json.dumps, (failed * 50)[:failures] + done)))
    assert "--skip-bad-rows" in linden.refusal("info", "x.jsonl")
    records, _ = linden.assert_reads("x.jsonl", rows, "--skip-bad-rows")
    assert [record["custom_id"] for record in records] == IDS


def test_json_fields_are_matched_by_name(linden, rows):
    frame = pd.DataFrame(rows, columns=list("abcdefghijklmnop"))
    frame.to_json(linden.folder / "a.json", orient="records")
    frame.iloc[:, ::-1].to_json(linden.folder / "b.json", orient="records")
    linden.run("project", "a.json", "-o", "a.npy", "--dim", 3)
    linden.run("project", "b.json", "-o", "b.npy", "--using", "a.npy.linden.json")
    np.testing.assert_array_equal(np.load(linden.folder / "a.npy"), np.load(linden.folder / "b.npy"))


def test_an_option_without_effect_gets_a_notice(linden, rows):
    np.save(linden.folder / "x.npy", rows)
    table = ("--header", 0, "--delimiter", ",", "--decimal", ".", "--encoding", "utf-8")
    others = ("--index-base", 1, "--base64", "int8")
    for name, unused in (("x.npy", table + others), (write(linden, "x.csv", as_csv(rows)), others)):
        _, said = linden.assert_reads(name, rows, *table, *others)
        assert re.findall(r"(--\S+) is for", said) == list(unused[::2])
