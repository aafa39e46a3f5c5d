import pandas as pd
import pytest

TABLE = """\
title;abstract;keep
Bread at altitude;;0
Checking harbour models;Ships and tides;yes
;;0
Baking rye bread;;0
Harbour models compared;Ships;1.0
"""


@pytest.fixture
def run(cli, tmp_path):
    def replay(*options, table=TABLE):
        (tmp_path / "done.csv").write_text(table, encoding="utf-16")
        return cli(
            "replay",
            tmp_path / "done.csv",
            "--label",
            "keep",
            "--out",
            tmp_path / "order.csv",
            *options,
        )

    return replay


def test_replay_writes_the_order_and_the_curve(run, tmp_path):
    ran = run("--prior", 1, "--prior", 0, "--seed", 3)
    assert ran.status == 0
    assert "WSS@95: 0.350" in ran.out  # (5 - 3) / 5 - 0.05
    order = pd.read_csv(tmp_path / "order.csv").to_dict("list")
    assert order == {"row": [1, 0, 4, 2, 3], "label": [1, 0, 1, 0, 0]}
    curve = (tmp_path / "order.svg").read_text(encoding="utf-8")
    assert "WSS@95 = 0.350" in curve
    assert "95% found after 3" in curve


def test_a_criterion_and_a_column_map_stand_in_for_priors(run, tmp_path):
    ran = run(
        "--criterion", "harbour", "--column", "title=Kop", table=TABLE.replace("title", "Kop")
    )
    assert "WSS@95: 0.550" in ran.out


def test_the_label_column_is_no_feature_even_under_a_fields_name(run, tmp_path):
    table = "title,keywords\n" + "same,no\n" * 30 + "same,yes\n" * 5
    run("--label", "keywords", "--prior", 34, "--prior", 0, table=table)
    assert not pd.read_csv(tmp_path / "order.csv")["label"][2:6].all()


@pytest.mark.parametrize(
    ("options", "table", "message"),
    [
        (["--label", "kep"], TABLE, 'Did you mean "keep"?'),
        ([], TABLE.replace("yes", "maybe"), 'done.csv, line 3: "maybe"'),
        ([], TABLE.replace("yes", ""), "done.csv, line 3"),
        ([], TABLE.replace("yes", "0").replace("1.0", "0"), "no relevant record"),
        ([], TABLE.replace("title", "Kop"), "--column title="),
        (["--column", "abstract=Kort"], TABLE, 'no column "Kort"'),
        (["--prior", 5], TABLE, "from 0 to 4"),
        (["--prior", -1], TABLE, "from 0 to 4"),
        (["--prior", 1, "--prior", 1], TABLE, "twice"),
        (["--target", 95], TABLE, "such as 0.95"),
        (["--figure", "curve.gif"], TABLE, ".svg, .pdf or .png"),
        (["--criterion", "(harbour"], TABLE, "(harbour"),
    ],
)
def test_mistakes_are_named_and_nothing_is_written(run, tmp_path, options, table, message):
    ran = run(*options, table=table)
    assert ran.status == 2
    assert message in ran.err
    assert [path.name for path in tmp_path.iterdir()] == ["done.csv"]


def test_the_table_is_not_overwritten(run, tmp_path):
    assert run("--out", tmp_path / "done.csv").status == 2
    assert (tmp_path / "done.csv").read_text(encoding="utf-16") == TABLE


@pytest.mark.parametrize(
    ("yes", "no"),
    [
        ("Y", "N"),
        ("1.00", "0,00"),
        ("T", "F"),
        ("Relevant", "Not relevant"),
        ("in", "not_included"),
    ],
)
def test_labels_and_their_header_in_other_spellings(run, tmp_path, yes, no):
    table = f"Title;KEEP\nBread;{no}\nHarbour models;{yes}\nRye bread;{no}\n"
    assert run("--prior", 1, table=table).status == 0
    order = pd.read_csv(tmp_path / "order.csv").sort_values("row")
    assert order["label"].tolist() == [0, 1, 0]
