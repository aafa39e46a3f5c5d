import re

import pytest

from tests.reviews import Folder, contents, papers, write_export


@pytest.mark.parametrize("template", ["default", "vv-review"])
def test_a_new_review_runs_as_it_is(cli, tmp_path, template):
    first = write_export(tmp_path / "a" / "scopus.csv", papers(["queue"]))
    second = write_export(tmp_path / "b" / "scopus.csv", papers(["river"]))
    review = Folder(tmp_path / 'the "new" one')
    assert cli("init", review.path, first, second.parent, "--template", template).status == 0
    assert contents(review.path / "exports") == {
        "scopus.csv": first.read_bytes(),
        "scopus-2.csv": second.read_bytes(),
    }
    assert cli("run", review.path, "--until", "screen").status == 0
    assert review.counts["identified"] == 30


def test_the_examples_in_a_new_protocol_are_valid(cli, tmp_path):
    review = Folder(tmp_path / "r")
    cli("init", review.path, write_export(tmp_path / "a.csv", papers()))
    text = review.protocol.read_text(encoding="utf-8")
    review.protocol.write_text(re.sub(r"(?m)^# (?=\[\[|\w+ = )", "", text), encoding="utf-8")
    assert cli("run", review.path, "--until", "screen").status == 0
    assert review.counts["added"] == 1


def test_a_table_with_its_own_headers_gets_a_column_map(cli, tmp_path):
    table = write_export(tmp_path / "a.csv", [{"Opus": "Ein Buch", "Anno": 1999}])
    review = Folder(tmp_path / "r")
    cli("init", review.path, table, "--column", "title=Opus", "--column", "year=Anno")
    cli("run", review.path, "--until", "screen")
    assert review.table("records")[["title", "year"]].to_numpy().tolist() == [["Ein Buch", "1999"]]


def test_a_review_is_never_overwritten(cli, review):
    before = contents(review.path)
    ran = cli("init", review.path, review.path / "exports")
    assert (ran.status, "litreview update" in ran.err) == (2, True)
    assert contents(review.path) == before


@pytest.mark.parametrize("name", ["missing.csv", "letter.txt"])
def test_a_bad_export_leaves_no_folder(cli, tmp_path, name):
    (tmp_path / "letter.txt").write_text("Dear reader,\nthis is no export.\n")
    ran = cli("init", tmp_path / "r", tmp_path / name)
    assert (ran.status, name in ran.err, (tmp_path / "r").exists()) == (2, True, False)
