import tempfile

import pytest


@pytest.fixture(autouse=True)
def temp(tmp_path, monkeypatch):
    """Each test works in a folder of its own, and must leave its temporary folder empty."""
    folder = tmp_path / "temp"
    folder.mkdir()
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("TMPDIR", str(folder))
    monkeypatch.setattr(tempfile, "tempdir", str(folder))
    yield folder
    assert list(folder.iterdir()) == []
