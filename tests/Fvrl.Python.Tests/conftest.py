"""The tests run the tool of the last Release build, unless FVRL_TOOL names another, and each in a folder of its own."""

from __future__ import annotations

import os
import signal
import sys
from pathlib import Path

import pytest

from support import ROOT

# A shell starts a background job with SIGINT ignored, and the tool would inherit that.
signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture(autouse=True)
def in_own_folder(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    built = ROOT / "artifacts" / "bin" / "Fvrl.Cli" / "release" / "Fvrl.Cli.dll"
    monkeypatch.setenv("FVRL_TOOL", os.environ.get("FVRL_TOOL", str(built)))
    monkeypatch.setenv("FVRL_PYTHON", sys.executable)
    monkeypatch.setenv("PYTHONPATH", str(ROOT / "src" / "Fvrl.Python"))
    monkeypatch.chdir(tmp_path)
