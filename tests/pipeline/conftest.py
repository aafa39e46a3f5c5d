import pytest

from tests.reviews import Folder


@pytest.fixture
def review(tmp_path):
    return Folder.made(tmp_path / "my review")
