"""What IPython's formatter, and a real Jupyter kernel, make of results and long calls."""
import sys
from xml.etree import ElementTree

import numpy as np
import pytest

import linden_jl as jl

X = np.random.default_rng(0).standard_normal((200, 32))


def shown(result):
    formatter = pytest.importorskip("IPython.core.formatters").DisplayFormatter()
    return formatter.format(result)[0]["text/html"]


def table(result):
    rows = ElementTree.fromstring(shown(result)).iter("tr")
    return {row[0].text: [cell.text for cell in row[1:]] for row in rows}


def coded(ids=None):
    index = jl.CodeIndex(jl.Codec.create(32, 20))
    index.add(X, ids)
    return index


@pytest.mark.parametrize("make", [lambda: jl.verify(X, X[:, :8]), lambda: jl.verify(X, coded()), lambda: jl.advise(X)])
def test_a_report_is_its_page_inside_one_sandboxed_frame(make, tmp_path):
    result = make()
    result.report(tmp_path / "page.html")
    page = (tmp_path / "page.html").read_text(encoding="utf-8")
    frame = ElementTree.fromstring(shown(result).replace(" sandbox ", ' sandbox="" ', 1))
    assert (frame.tag, len(frame), frame.text, frame.get("sandbox")) == ("iframe", 0, None, "")
    assert frame.get("srcdoc").split() == page.split()
    # The sandbox would stop a script, so the charts must need none.
    assert "<svg" in page and "<style" in page and "<script" not in page


def test_plans_show_their_summaries():
    for plan in jl.plan(1000, 4096, eps=0.3), jl.plan_codes(1000, 4096, eps=0.1):
        assert ElementTree.fromstring(shown(plan)).text == str(plan) != repr(plan)


def test_maps_codecs_and_indexes_show_their_facts():
    assert table(jl.Projection("sparse", 5000, 64, seed=1234, nonzeros=4)) == {
        "method": ["sparse"], "input_dim": ["5,000"], "dim": ["64"], "seed": ["1234"], "nonzeros": ["4"]}
    assert "on 200 checked rows" in table(jl.fit(X, 0.6))["eps"][0]
    assert "top 3 by cosine" in table(jl.fit(X, dim=8, top=3, metric="cosine"))["recall"][0]
    assert table(jl.Codec.create(32, 20))["bytes"] == ["20"]
    for index in coded(), jl.SearchIndex(X):
        index.remove([1, 2])
        assert [table(index)[name] for name in ("rows", "removed_rows", "input_dim")] == [["200"], ["2"], ["32"]]


def test_neighbours_show_a_corner_with_ids_as_text():
    assert table(jl.search([[0.0], [3.0], [1.0]], [0.0], top=3)) == {"query 0": ["0 (0)", "2 (1)", "1 (3)"]}
    rows = table(coded([f"<b>{row}" for row in range(200)]).search(X, top=50))
    assert len(rows) == 6 and len(rows["query 4"]) == 11 and rows["query 4"][0].startswith("<b>4 (")
    assert table(jl.SearchIndex(X).search(X[:0])) == {}


@pytest.mark.skipif(sys.platform == "win32", reason="The kernel is reached by a Unix socket")
def test_a_kernel_shows_progress_and_its_stop_button_works(tmp_path, monkeypatch):
    pytest.importorskip("ipykernel")
    monkeypatch.delenv("LINDEN_PROGRESS", raising=False)
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path))
    monkeypatch.chdir(tmp_path)
    manager = pytest.importorskip("jupyter_client").KernelManager(transport="ipc", ip="kernel")
    manager.start_kernel()
    client = manager.client()

    def until(kind):
        while True:
            message = client.get_iopub_msg(timeout=60)
            if message["msg_type"] == kind:
                return message["content"]
            assert message["msg_type"] not in ("error", "stream", "display_data"), message["content"]

    try:
        client.start_channels()
        client.wait_for_ready(60)
        client.execute(
            "import numpy as np, linden_jl as jl; X = np.random.rand(200_000, 32)\n"
            "jl.verify(X, X[:, :4], sample=10**11, threads=1)", stop_on_error=False)
        first = until("display_data")
        assert "Verifying <progress>" in first["data"]["text/html"]
        assert until("update_display_data")["transient"] == first["transient"]
        manager.interrupt_kernel()
        while until("update_display_data")["data"]["text/html"]:
            pass
        assert until("error")["ename"] == "KeyboardInterrupt"
        client.execute("jl.verify(X[:10], X[:10])")
        assert until("execute_result")["data"]["text/html"].startswith("<iframe sandbox")
    finally:
        client.stop_channels()
        manager.shutdown_kernel(now=True)
