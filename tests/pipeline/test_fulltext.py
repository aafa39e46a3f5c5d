import io

from matplotlib.figure import Figure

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
