import pytest


@pytest.mark.parametrize("command", [("export", "--reviewer", "ana"), ("agreement",)])
@pytest.mark.parametrize("name", ["decisions/ana.csv", "exports/search.csv"])
def test_an_output_cannot_replace_decisions_or_an_export(cli, tmp_path, command, name):
    search, review = tmp_path / "search.csv", tmp_path / "review"
    search.write_text("title,decision\nGrowing wheat,include\n", encoding="utf-8")
    cli("init", review, search)
    cli("decisions", "import", review, search, "--reviewer", "ana")
    before = (review / name).read_bytes()
    ran = cli("decisions", *command, review, "--out", review / name)
    assert ran.status == 2
    assert "Write it outside" in ran.err
    assert (review / name).read_bytes() == before


def test_doubtful_pairs_cannot_replace_the_verdicts(cli, tmp_path):
    search, verdicts = tmp_path / "search.csv", tmp_path / "decisions" / "duplicates" / "ana.csv"
    search.write_text("title\nGrowing wheat\n", encoding="utf-8")
    verdicts.parent.mkdir(parents=True)
    verdicts.write_text("verdict,first_id,second_id\n", encoding="utf-8")
    options = "--decisions", tmp_path / "decisions", "--doubtful", verdicts
    assert "would replace" in cli("dedupe", search, "--out", tmp_path / "a.csv", *options).err
