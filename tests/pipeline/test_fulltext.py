import io

import pytest
from matplotlib.figure import Figure

from litreview.ingest.fulltext import Document, match_documents
from litreview.records import make_table
from tests.reviews import paper

FILLER = "The study went on for a long while and in much detail.\n" * 8


def pdf(text):
    figure, content = Figure(figsize=(12, 8)), io.BytesIO()
    figure.text(0.02, 0.1, text)
    figure.savefig(content, format="pdf")
    return content.getvalue()


def test_full_texts_are_matched_modelled_and_searched(cli, review):
    cli("run", review.protocol, "--until", "screen")
    ids = review.table("records").set_index("doi")["id"]
    cited = "\nReferences\nA paper on the Kolmogorov-Smirnov test."
    files = {
        f"{ids['10.5555/queue.0']}.txt": f"{FILLER} We used face validation.{cited}".encode(),
        "10.5555_queue.12.txt": FILLER.encode(),
        "download.pdf": pdf(f"{paper('queue', 2)['Title']}\n{FILLER}"),
        "another.txt": f"doi:10.5555/queue.3\nAfter 10.5555/queue.4\n{FILLER}".encode("utf-16"),
        "stranger.txt": FILLER.encode(),
        "scan.pdf": pdf("1"),
        "torn.pdf": pdf(FILLER)[:300],
    }
    (review.path / "fulltext").mkdir()
    for name, content in files.items():
        (review.path / "fulltext" / name).write_bytes(content)
    review.append('[text]\nfields = ["abstract", "full_text"]\nkeep = ["detail"]')
    ran = cli("run", review.protocol, "--until", "link")

    assert "match no record: 3" in ran.err
    found = review.table("fulltext").set_index("file").loc[list(files)]
    assert found["id"].tolist() == [ids[f"10.5555/queue.{n}"] for n in (0, 12, 2, 3)] + [""] * 3
    for problem, told in zip(found["problem"][4:], ("no record", "OCR", "damaged"), strict=True):
        assert told in problem
    named = set(review.table("mentions")["technique"])
    assert named & {"face-validation", "kolmogorov-smirnov"} == {"face-validation"}
    tokens = (review.path / "outputs" / "tokens.txt").read_text(encoding="utf-8")
    assert sum("detail" in line for line in tokens.splitlines()) == 4


@pytest.mark.parametrize(
    ("name", "opening", "found"),
    [
        ("Ab - 2001 - Validation of simulation models.pdf", "", "a"),
        ("x.pdf", "Journal 3\nValidation of\nsimulation models1\nAuthor", "a"),
        ("x.pdf", "Statistical validation of simulation models of wards", ""),
        ("x.pdf", "Validation of simulation models\nhttps://doi.org/10.5555/other", ""),
        ("x.pdf", "Validation of simulation models\nQueues on a ward\n10.5555/b", "b"),
    ],
)
def test_a_title_must_be_whole_and_must_not_contradict_the_doi(name, opening, found):
    titles = {"a": "Validation of simulation models", "b": "Queues on a ward"}
    records = make_table({"id": n, "title": t, "doi": f"10.5555/{n}"} for n, t in titles.items())
    matched = match_documents([Document(name, opening)], records.assign(members=""))
    assert matched.files["id"].tolist() == [found]
