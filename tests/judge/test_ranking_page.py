import json

import pytest

SOURCES = "First <b>one</b> .\nhe go home\nThe last .\n"
OUTPUTS = {"alpha": "he goes home", "bravo": "he goes home", "gamma": "He go home </script>"}
RANKS = {"goes": 1, "He": 2}


@pytest.fixture
def page(open_page, rerank, write, tmp_path):
    files = [write(f"{n}.txt", SOURCES.replace("he go home", t)) for n, t in OUTPUTS.items()]
    options = ["--source", write("source.txt", SOURCES), "--size", 12, "-o", tmp_path / "page.html"]
    assert rerank("judge", "sample", *files, *options).status == 0
    return open_page(tmp_path / "page.html")


def rank_by_keys(page):
    texts = page.locator(".output p").all_inner_texts()
    for text in texts:
        page.keyboard.press(str(next((n for word, n in RANKS.items() if word in text), 3)))
    page.keyboard.press("Enter")
    return tuple(texts)


def test_outputs_are_collapsed_marked_shuffled_and_nameless(page, tmp_path):
    assert page.inner_text("#context") == " ".join(SOURCES.splitlines())
    assert sorted(page.locator(".output ins").all_inner_texts()) == ["</script>", "He", "goes"]
    orders = {rank_by_keys(page) for _ in range(11)}
    assert len(orders) > 2
    assert {len(order) for order in orders} == {3}
    assert not any(name in (tmp_path / "page.html").read_text() for name in OUTPUTS)


def test_progress_survives_a_reload_and_the_saved_file_ranks_the_systems(page, rerank, tmp_path):
    page.keyboard.press("Enter")
    assert "Rank every correction" in page.inner_text("#message")
    rank_by_keys(page)
    page.click("#save")
    assert "name" in page.inner_text("#message")
    page.fill("#judge", "model")
    page.keyboard.press("Enter")
    page.keyboard.press("s")
    page.reload()
    assert page.inner_text("#progress") == "Sentence 3 of 12; 2 done"
    rank_by_keys(page)
    page.keyboard.press("ArrowLeft")
    assert page.locator("input:checked").count() == 3
    with page.expect_download() as download:
        page.click("#save")
    download.value.save_as(tmp_path / "saved.jsonl")
    found = json.loads(rerank("judge", "rank", tmp_path / "saved.jsonl", "--json").out)
    assert [found[name] for name in ("rankings", "expanded_pairs", "expanded_ties")] == [3, 12, 2]
    assert [each["system"] for each in found["systems"]] == ["alpha", "bravo", "gamma", "INPUT"]
