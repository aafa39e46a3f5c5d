import json

import numpy as np
import pandas as pd
import pytest

from litreview.catalogue.techniques import load_catalogue
from litreview.validation.registry import runnable


@pytest.fixture
def files(tmp_path):
    """files(shift): a German CSV of real waits, and a workbook of waits longer by shift."""

    def write(shift):
        rng = np.random.default_rng(3)
        real, simulated = tmp_path / "real data.csv", tmp_path / "model.xlsx"
        table = pd.DataFrame({"id": range(60), "Wait": rng.normal(10, size=60)})
        table.to_csv(real, sep=";", decimal=",", index=False, encoding="utf-16")
        pd.DataFrame({"wait": rng.normal(10 + shift, size=60)}).to_excel(simulated, index=False)
        return "--real", real, "--simulated", simulated

    return write


def test_auto_prints_json_and_keeps_notes_apart(cli, files):
    ran = cli("validate", "auto", "--json", *files(2))
    found = json.loads(ran.out)
    assert (ran.status, found["verdict"]) == (0, "differs")
    assert found["findings"][0]["effect"]["estimate"] == pytest.approx(2, abs=0.5)
    assert '"id" (id)' in ran.err


@pytest.mark.parametrize(
    ("shift", "words", "status"),
    [
        (2, "welch-t --fail", 1),
        (0, "welch-t --fail", 0),
        (0, "welch-t --strict", 1),
        (0, "equivalence --margin 10% --strict", 0),
    ],
)
def test_the_exit_status_follows_the_verdict_only_on_request(cli, files, shift, words, status):
    ran = cli("validate", *words.split(), *files(shift))
    assert (ran.status, ran.out.split(":")[0]) == (status, words.split()[0])


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("welch", 'Did you mean "welch-t"'),
        ("welch-t", "needs --real and --simulated"),
        ("welch-t stray", "belongs to no option"),
        ("--real a.csv auto", "Name the technique before"),
        ("auto --real absent.csv --simulated absent.csv", "absent.csv"),
    ],
)
def test_mistakes_end_with_status_two(cli, words, message):
    ran = cli("validate", *words.split())
    assert ran.status == 2
    assert message in ran.err


@pytest.mark.parametrize("words", ["--alpha 5", "--seed -1", "--output cost", "--margin 0"])
def test_impossible_options_are_named(cli, files, words):
    ran = cli("validate", "auto", *files(0), *words.split())
    assert ran.status == 2
    assert words.split()[-1] in ran.err


def test_a_technique_for_people_shows_its_checklist(cli):
    entry = next(t for t in load_catalogue().values() if t.checklist and not t.runnable)
    ran = cli("validate", entry.id)
    assert ran.status == 2
    assert entry.checklist[0] in ran.err


@pytest.mark.parametrize("technique", ["auto", *runnable()])
def test_every_technique_has_help(cli, technique):
    ran = cli("validate", technique, "--help")
    assert ran.out.startswith(f"Usage: litreview validate {technique} ")
    assert "--json" in ran.out


def test_the_page_never_replaces_a_sample(cli, files):
    options = files(0)
    before = options[1].read_bytes()
    assert cli("validate", "auto", *options, "--html", options[1]).status == 2
    assert options[1].read_bytes() == before


def test_the_page_is_written_with_the_command_that_made_it(cli, files, tmp_path):
    cli("validate", "paired-t", *files(2), "--html", tmp_path / "new" / "page.html")
    page = (tmp_path / "new" / "page.html").read_text(encoding="utf-8")
    assert "<title>paired-t: differs</title>" in page
    assert "litreview validate paired-t --real" in page
