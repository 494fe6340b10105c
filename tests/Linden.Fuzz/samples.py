"""Writes small files of the binary formats that Linden only reads into the current folder, for the fuzzer."""
import bz2
import io
import json
import lzma
import zipfile
from pathlib import Path

import h5py
import numpy as np
import scipy.sparse as sp

rows = np.random.default_rng(1).integers(0, 100, (12, 4)).astype("f4")
rows[rows < 40] = 0
ids, names = np.arange(12), np.array([f"é{i}" for i in range(12)])


def put(name: str, *parts: bytes | np.ndarray | np.generic) -> None:
    Path(name).write_bytes(b"".join(part if isinstance(part, bytes) else part.tobytes() for part in parts))


np.save("fortran.npy", np.asfortranarray(rows.reshape(12, 2, 2).astype(">i2")))
np.savez("labelled.npz", x=rows, id=ids, name=names)
for form in "csr", "coo", "bsr":
    sp.save_npz(f"{form}.npz", sp.csr_matrix(rows).asformat(form))
np.savez("coords.npz", data=[1.0, 2], coords=[[0, 1], [2, 0], [1, 1]], shape=[2, 3, 2], fill_value=0.0)

put("a.idx", bytes([0, 0, 8, 3]), np.array([12, 2, 2], ">u4"), rows.astype("u1"))
put("a.fbin", np.int32(rows.shape), rows)
put("a.bvecs", *[part for row in rows for part in (np.int32(4), row.astype("u1"))])
put("word2vec.bin", b"12 4\n", *[part for i, row in enumerate(rows) for part in (b"w%d " % i, row + np.float32(0.1), b"\n")])
header = json.dumps({"w": {"dtype": "F32", "shape": [12, 4], "data_offsets": [0, 192]},
                     "id": {"dtype": "I64", "shape": [12], "data_offsets": [192, 288]}}).encode()
put("a.safetensors", np.int64(len(header)), header, rows, ids)

plain = io.BytesIO()
np.save(plain, rows)
put("a.npy.bz2", bz2.compress(plain.getvalue()))
put("a.npy.xz", lzma.compress(plain.getvalue(), preset=0))

MAIN, RELATIONS = "http://schemas.openxmlformats.org/spreadsheetml/2006/main", "http://schemas.openxmlformats.org/"
with zipfile.ZipFile("a.xlsx", "w") as book:
    for name, text in {
        "[Content_Types].xml": "<Types/>",
        "xl/workbook.xml": f'<workbook xmlns="{MAIN}" xmlns:r="{RELATIONS}officeDocument/2006/relationships">'
                           '<sheets><sheet name="s" sheetId="1" r:id="r1"/></sheets></workbook>',
        "xl/_rels/workbook.xml.rels": f'<Relationships xmlns="{RELATIONS}package/2006/relationships">'
                                      f'<Relationship Id="r1" Type="{RELATIONS}officeDocument/2006/relationships/worksheet" '
                                      'Target="worksheets/sheet1.xml"/></Relationships>',
        "xl/sharedStrings.xml": f'<sst xmlns="{MAIN}"><si><t>a</t></si></sst>',
        "xl/worksheets/sheet1.xml": f'<worksheet xmlns="{MAIN}"><sheetData>' + "".join(
            f'<row r="{i}"><c r="A{i}" t="s"><v>0</v></c><c r="B{i}"><v>{i}.5</v></c><c r="C{i}"><v>7</v></c></row>'
            for i in (1, 2, 3)) + "</sheetData></worksheet>",
    }.items():
        book.writestr(zipfile.ZipInfo(name), text)

# Every kind of chunk index, and every filter.
for name, (libver, options) in {
    "contiguous": ("earliest", {}),
    "tree1": ("earliest", dict(chunks=(5, 3), compression="gzip", shuffle=True)),
    "single": ("latest", dict(chunks=(12, 4), compression="lzf")),
    "fixed": ("latest", dict(chunks=(5, 3), scaleoffset=2, fillvalue=7)),
    "extensible": ("latest", dict(chunks=(1, 2), maxshape=(None, 6), fletcher32=True)),
    "tree2": ("latest", dict(chunks=(2, 3), maxshape=(None, None))),
}.items():
    with h5py.File(f"{name}.h5", "w", libver=libver) as file:
        file.create_dataset("x", data=rows, track_times=False, **options)
        if name == "contiguous":
            file.create_dataset("name", data=names.astype(object), track_times=False)

with h5py.File("a.h5ad", "w", libver="latest") as file:
    matrix = sp.csr_matrix(rows)
    for name, data in {"X/data": matrix.data, "X/indices": matrix.indices, "X/indptr": matrix.indptr,
                       "obs/_index": np.char.encode(names), "obs/kind/codes": ids % 2,
                       "obs/kind/categories": np.array([b"a", b"b"]), "var/_index": np.array([b"p", b"q", b"r", b"s"])}.items():
        file.create_dataset(name, data=data, track_times=False)
    file["X"].attrs.update({"encoding-type": "csr_matrix", "shape": rows.shape})
    file["obs"].attrs["_index"] = file["var"].attrs["_index"] = "_index"
    file["obs/kind"].attrs["encoding-type"] = "categorical"
