"""The tests run against the installed package, in a scratch folder."""

import os
from pathlib import Path

import pytest

os.environ["MPLBACKEND"] = "Agg"


@pytest.fixture(autouse=True)
def scratch_folder(tmp_path, monkeypatch):
    (tmp_path / "problems").symlink_to(Path(__file__).resolve().parents[2] / "problems")
    monkeypatch.chdir(tmp_path)
