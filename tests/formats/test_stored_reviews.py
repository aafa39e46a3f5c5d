"""A review stored by any release opens whole. The folders beside this file never change."""

import shutil
from pathlib import Path

from tests.reviews import Folder, contents

STORED = Path(__file__).with_name("1")


def test_format_1_opens_with_its_decisions_ids_labels_and_history(cli, tmp_path):
    review = Folder(shutil.copytree(STORED, tmp_path / "review"))
    assert cli("run", review.protocol, "--until", "model").status == 0
    records = review.table("records").set_index("doi")
    assert records.loc[[f"10.5555/queue.{n}" for n in range(4)], "status"].tolist() == [
        *("excluded", "excluded", "awaiting", "included")
    ]
    assert records.loc["10.5555/queue.1", ["id", "reason"]].tolist() == ["r2c76ac0cba85", "Settled"]
    assert records.loc["10.5555/queue.4", "retracted"] == "yes"
    assert (review.counts["duplicates"], review.counts["added"]) == (2, 1)
    assert "Roads" in review.table("topics")["label"].tolist()
    assert review.table("searches")["date"].tolist() == ["2026-01-05", "2026-01-06"]
    changes = {"since_version": 1, "merged": 1, "moved": 3, "new": 2, "retracted": 1}
    assert review.json("summary")["changes"] == changes
    assert contents(review.path / "decisions") == contents(STORED / "decisions")
