"""Dialects of text tables, workbooks, and the advice in their refusals."""
import gzip
import re

import numpy as np
import openpyxl
import pandas as pd
import pytest
from scipy.io import arff

X = np.random.default_rng(2).normal(8, 2, (9, 5)).round(3)
COUNTS = (X * 10).astype(int)
GENES = [str(7892501 + i) for i in range(9)]
# The last is outside the run of numbers, where a guess would leave it behind.
SAMPLES = ["GSM1", "GSM2", "GSM3", "GSM4", "control"]


def lines(rows, delimiter="\t"):
    return "".join(delimiter.join(map(str, row)) + "\n" for row in rows)


def put(linden, text, name="t.txt", encoding="utf-8"):
    (linden.folder / name).write_bytes(text.encode(encoding))
    return name


def ids(records):
    return [str(next(iter(record.values()))) for record in records]


def genes(values, *annotations, after=()):
    return lines([gene, *annotations, *row, *after] for gene, row in zip(GENES, values))


GCT12 = "#1.2\n9\t5\n" + lines([["NAME", "Description", *SAMPLES]]) + genes(X, "na")
GCT13 = "#1.3\t\t\n9\t5\t2\t2\n" + lines([
    ["id", "symbol", "gc", *SAMPLES], ["tissue", "na", "na", *"aabbc"], ["hours", "na", "na", 6, 24, 6, 24, 6],
]) + genes(X, "G", 0.4)
SERIES = '!Series_title\t"A 5" disc"\n\n' + lines([
    ["!Sample_taxid_ch1", *['"9606"'] * 5], ["!series_matrix_table_begin"], [f'"{name}"' for name in ["ID_REF", *SAMPLES]],
]) + genes(X) + "!series_matrix_table_end\n"
GSM = [f"GSM{n}" for n in (1, 2, 3, 4, 90)]
GDS = "^DATABASE = Geo\n^DATASET = GDS1\n!dataset_sample_count = 5\n#ID_REF = Probe\n!dataset_table_begin\n" + lines(
    [["ID_REF", "IDENTIFIER", *GSM, "Gene title", "GI"]]) + genes(X, "A1", after=['"5 prime', 1753]) + "!dataset_table_end\n"
FEATURES = lines([["Geneid", "Chr", "Start", "End", "Strand", "Length", "gene_name", *SAMPLES]])
EXONS = [";".join([str(each)] * 9) for each in ("1", 1186900, 1222700, "+")]


@pytest.mark.parametrize("text, values, samples", [
    (GCT12, X, SAMPLES), (GCT13, X, SAMPLES), (GCT13.replace("\t", ",").replace("\n", "\r\n"), X, SAMPLES), (SERIES, X, SAMPLES),
    (GDS, X, GSM), ("# Program:featureCounts\n" + FEATURES + genes(COUNTS, 1, 100, 250, "+", 151, "A"), COUNTS, SAMPLES),
    (FEATURES + genes(COUNTS, *EXONS, 151, "A"), COUNTS, SAMPLES),
    ("My counts\n\n" + FEATURES.replace("Start", " START") + genes(COUNTS, 1, 100, 250, "+", 151, "A"), COUNTS, SAMPLES),
], ids=["gct12", "gct13", "gct-as-csv", "series", "gds", "featurecounts", "exons", "edited"])
def test_gene_tables(linden, text, values, samples):
    (linden.folder / "t.gz").write_bytes(gzip.compress(text.encode()))
    assert ids(linden.assert_reads(put(linden, text), values, "--skip-bad-rows")[0]) == GENES
    assert ids(linden.assert_reads("t.gz", values.T, "--transpose")[0]) == samples


def test_annotations_are_mentioned_and_can_be_chosen(linden):
    name = put(linden, FEATURES + genes(COUNTS, "chr1", 100, 250, "+", 151, "A"))
    assert "annotations: 'Start', 'End', 'Length'" in linden.run("info", name).stdout
    linden.assert_reads(name, np.c_[[151] * 9, COUNTS[:, 0]], "--column", "Length,GSM1")
    linden.assert_reads(name, COUNTS[:, :4], "--other-column", "control")


@pytest.mark.parametrize("text, cause", [
    (GCT12.replace("9\t5", "10\t5"), "say 10"), (GCT12.replace("9\t5", "9\t4"), "call for 6 columns"),
    (SERIES.replace("!series_matrix_table_end\n", ""), "cut short"), (SERIES + SERIES, "table's end"),
    ("^SERIES = GSE1\n^PLATFORM = GPL1\n!platform_table_begin\nID\tGI\n1\t2\n", "SOFT family"),
    ("@relation r\n@attribute a real\n@attribute b real\n@data\n1,2\n3,4,{5}\n", "weight"),
    ("@relation r\n@attribute a real\n@attribute b real\n@data\n{0 1}\n{2 1}\n", "index below 2"),
], ids=lambda value: value[:12])
def test_a_table_that_contradicts_itself_is_refused(linden, text, cause):
    assert cause in linden.refusal("project", put(linden, text), "-o", "o.npy", "--dim", 1, "--skip-bad-rows")


def test_wide_arff_agrees_with_scipy(linden):
    values = np.random.default_rng(3).integers(0, 99, (3, 1100))
    head = "% note\n@RELATION r\n" + "".join(f"@ATTRIBUTE 'g {i}' NUMERIC\n" for i in range(1100))
    head += "@attribute kind {1,2}\n@DATA\n"
    name = put(linden, head + "% 1,2\n" + lines(([*row, 2] for row in values), ","), "t.arff")
    expected = np.array([list(row)[:-1] for row in arff.loadarff(linden.folder / name)[0]])
    assert ids(linden.assert_reads(name, expected.T, "--transpose")[0])[:2] == ["g 0", "g 1"]
    assert "not declared numeric: 'kind'" in linden.run("info", name).stdout


def test_sparse_and_quoted_arff(linden):
    head = "@relation r\n@attribute name string\n@attribute a real\n@attribute b real\n@attribute class {no,yes}\n@data\n"
    name = put(linden, head + "'it\\'s, é', 1.5, 2, yes % why\n{0 b, 2 -4}\n{0 'c d',1 3,3 yes}\n", "t.arff")
    records, _ = linden.assert_reads(name, [[1.5, 2], [0, -4], [3, 0]])
    assert [(record["name"], record["class"]) for record in records] == [("it's, é", "yes"), ("b", "no"), ("c d", "yes")]


def vector(row):
    return "[" + ",".join(map(str, row)) + "]"


def test_copy_text(linden):
    written = ['"We shall', r"a\tb\\n\nc", r"\N", 'of 27"', '"whole"', *"abcd"]
    records, _ = linden.assert_reads(put(linden, lines(zip(GENES, written, map(vector, X))) + "\\.\n"), X)
    assert [record["column 2"] for record in records[:5]] == ['"We shall', "a\tb\\n\nc", None, 'of 27"', '"whole"']


def test_stray_quotes_far_down_join_no_rows(linden):
    values = np.random.default_rng(4).normal(size=(1500, 3)).round(3)
    texts = {1200: '"opens', 1300: 'closes"'}
    linden.assert_reads(put(linden, lines([f"d{i}", texts.get(i, "t"), *row] for i, row in enumerate(values))), values)


@pytest.mark.parametrize("last", ["{}\t", '"{}"'])
def test_stray_quotes_join_no_rows_that_are_spelt_differently(linden, last):
    cells = [vector(X[0]), vector(X[1]), last.format(vector(X[2]))]
    linden.assert_reads(put(linden, lines(zip(GENES, ['"opens', "t", 'closes"'], cells))), X[:3])


def test_commas_inside_lists_are_no_delimiter(linden):
    """The rows are ragged, so the commas would give the more regular table."""
    text = "a\t[1.5,2.5,3.5,4.5,5.5]\nb\t[1.5,2.5,3.5,4.5,5.5]\tx\nc\t[1.5,2.5,3.5,4.5,5.5]\tx\ty\n"
    assert "line 2" in linden.refusal("project", put(linden, text), "-o", "o.npy", "--dim", 1)


def test_feature_counts_with_the_samples_first(linden):
    table = [[*SAMPLES, "Length", "Strand", "End", "Start", "Chr", "Geneid"]]
    table += [[*row, 151, "+", 250, 100, "chr1", gene] for gene, row in zip(GENES, COUNTS)]
    linden.assert_reads(put(linden, lines(table)), COUNTS)


def test_quoted_lines_of_pandas_are_still_one_row(linden):
    frame = pd.DataFrame({"text": ['a\t"b"\nc'] * 9, "embedding": list(map(vector, X))})
    frame.to_csv(linden.folder / "t.tsv", sep="\t", header=False, index=False)
    assert ids(linden.assert_reads("t.tsv", X)[0]) == list(frame.text)


@pytest.mark.parametrize("row", ['{0},"{1}"', "{0}\t{1}", "{1}"])
def test_sparsevec(linden, row):
    values = np.where(X > 8, X, 0) * (np.arange(9) != 3)[:, None]
    cells = ["{" + ",".join(f"{i + 1}:{x}" for i, x in enumerate(each) if x) + "}/5" for each in values]
    text = "".join(row.format(*pair) + "\n" for pair in zip(GENES, cells))
    linden.assert_reads(put(linden, text), values)
    assert "from 1 to 5" in linden.refusal("project", put(linden, text + row.format(1, "{6:1}/5")), "-o", "o.npy", "--dim", 1)


@pytest.mark.parametrize("levels, level_names, index_name", [
    ((["a", "b"], [400, 410, 425]), None, None), ((["a", "b"], [400, 410, 425]), ["channel", "nm"], "doc"),
    ((["a", "b"], ["x", "y", "z"]), None, "doc"), (([0, 1], ["x", "y", "z"]), None, None),
    ((["a"], ["p", "q"], [1, 2, 3]), None, None),
])
def test_header_rows_of_pandas(linden, levels, level_names, index_name):
    values = np.c_[X, X[:, 0] + 1]
    index = pd.Index([f"d{i}" for i in range(9)], name=index_name)
    frame = pd.DataFrame(values, index, pd.MultiIndex.from_product(levels, names=level_names))
    frame.to_csv(linden.folder / "t.csv")
    assert ids(linden.assert_reads("t.csv", values)[0]) == list(index)
    assert ids(linden.assert_reads("t.csv", values.T, "--transpose")[0]) == ["_".join(map(str, name)) for name in frame.columns]


@pytest.mark.parametrize("delimiter, marks", [("\t", ",."), (";", ".,"), ("\t", ".,")])
def test_negatives_in_brackets(linden, delimiter, marks):
    values = ((X - 8) * [1, 1, 1000, 1, 0] - [0, 0, 0, 0, 0.25]).round(2)
    cells = [[(f"({-x:,.2f})" if x < 0 else f"{x:,.2f}").translate(str.maketrans(",.", marks)) for x in row] for row in values]
    assert "read as negative" in linden.assert_reads(put(linden, lines(["abcde", *cells], delimiter)), values)[1]


def test_sheets(linden):
    frame = pd.DataFrame(X, pd.Index(['"a', 'b"', "c\\n\td\ne", *"fghijk"], name="gene"), list("vwxyz"))
    frame.to_excel(linden.folder / "one.xlsx", startrow=2)
    assert ids(linden.assert_reads("one.xlsx", X)[0]) == list(frame.index)
    assert ids(linden.assert_reads("one.xlsx", X.T, "--transpose")[0]) == list("vwxyz")
    with pd.ExcelWriter(linden.folder / "two.xlsx") as book:
        frame.to_excel(book, sheet_name="wide")
        pd.DataFrame({"embedding": [np.array2string(row, 20) for row in -X]}).to_excel(book, sheet_name="lists")
    assert "'wide', 'lists'. Choose one with --sheet" in linden.refusal("info", "two.xlsx")
    linden.assert_reads("two.xlsx", -X, "--sheet", "lists")
    assert "--sheet" in linden.refusal("info", put(linden, GCT12), "--sheet", 1)
    (linden.folder / "cut.xlsx").write_bytes((linden.folder / "one.xlsx").read_bytes()[:3000])
    assert "cut.xlsx" in linden.refusal("info", "cut.xlsx")


@pytest.mark.parametrize("spell", [str, lambda row: " ".join(map(str, row))], ids=["brackets", "bare"])
def test_a_cell_that_excel_cut(linden, spell):
    book = openpyxl.Workbook()
    for row in np.random.default_rng(5).normal(size=(3, 3072)):
        book.active.append(["doc", spell(row.tolist())[:32767]])
    book.save(linden.folder / "t.xlsx")
    assert "32,767 characters" in linden.refusal("project", "t.xlsx", "-o", "o.npy", "--dim", 2)


BODY = lines(([f"g{i}", *row] for i, row in enumerate(X)), ",")
HEAD = "id,a,b,c,d,e\n"
ADVICE = {
    "missing": (HEAD + "g,1.5,NA,2.5,1.5,1.5\n" + BODY, "--skip-bad-rows", X),
    "ragged": (HEAD + BODY + "g,1.5\n", "--skip-bad-rows", X),
    "units": (HEAD + "unit,mm,mm,mm,kg,kg\n" + BODY, "--header 2", X),
    "joined files": (HEAD + BODY + HEAD + BODY, "--skip-bad-rows", np.r_[X, X]),
    "metadata above": ("taxon,9606,9606,9606,9606,9606\n" + HEAD + BODY, "--header 2", X),
    "metadata below": (HEAD + "tissue,x,x,y,y,y\nhours,6,24,6,24,6\n" + BODY, "--header 3", X),
    "two header rows": ("a,a,a,b,b\n400,410,420,400,410\n" + lines(X, ","), "--header 2", X),
    "no id": (",a,b,c,d,e\n,400,410,425,430,470\n" + BODY, "--header 2", X),
    "far down": ("some notes\n" * 1100 + HEAD + BODY, "--header=1101", X),
    "years": ("2001,2002,2003,2004,2005\n" + lines(X, ","), "--header 1", X),
    "counting row": ("0,1,2,3,4\n" + lines(COUNTS, ","), "--header 0", np.r_[[range(5)], COUNTS]),
    "thousands": ("a\tb\n1,234\t5,678\n2,345\t6,789\n", "--decimal .", [[1234, 5678], [2345, 6789]]),
    "decimal commas": ("a\tb\n1,234\t5,678\n2,345\t6,789\n", "--decimal ,", [[1.234, 5.678], [2.345, 6.789]]),
    "delimiter": (lines(X, "~"), "--delimiter=~", X),
    "two lists": ("p\tq\n" + lines(zip(map(vector, X), map(vector, -X))), "--column=q", -X),
    "label": ("a,b,k,c,d,e\n" + lines(([*row[:2], "x" if i == 5 else 1, *row[2:]] for i, row in enumerate(X)), ","),
              "--other-column=k", X),
}


@pytest.mark.parametrize("kind", ADVICE)
def test_advice_leads_to_the_right_numbers(linden, kind):
    text, advice, expected = ADVICE[kind]
    command = ("project", put(linden, text), "-o", "o.npy", "--dim", 1)
    assert advice.split("=")[0] in re.sub(r"\s+", " ", linden.refusal(*command))
    linden.assert_reads("t.txt", expected, *advice.split())
    if "metadata" in kind or "header" in kind:
        assert "--header" in linden.refusal(*command, "--skip-bad-rows")


def test_rows_without_ids_are_no_header(linden):
    values = np.r_[[[1.5, 1.5, 2.5, 3.5, 4.25]], X]
    linden.assert_reads(put(linden, lines((["" if i < 2 else f"g{i}", *row] for i, row in enumerate(values)), ",")), values)


def test_a_row_of_totals_is_pointed_out(linden):
    name = put(linden, HEAD + BODY + lines([["Total", *X.sum(0)]], ","))
    assert "line 11, seems to hold totals" in linden.assert_reads(name, np.r_[X, [X.sum(0)]])[1]


def test_advised_encoding(linden):
    name = put(linden, HEAD + BODY.replace("g", "ген"), encoding="cp1251")
    assert "--encoding" in linden.assert_reads(name, X)[1]
    assert ids(linden.assert_reads(name, X, "--encoding", "windows-1251")[0])[0] == "ген0"
