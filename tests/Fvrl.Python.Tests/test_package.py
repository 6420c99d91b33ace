"""The package: its options, results, progress and Ctrl-C."""

from __future__ import annotations

import os
import pickle
import re
import signal
from decimal import Decimal
from pathlib import Path

import numpy as np
import pytest

import fvrl
from fvrl import _options
from support import EXAMPLES, ROOT, start_tool

QUEUE = EXAMPLES / "queue.toml"


def test_there_is_a_function_for_each_command() -> None:
    with start_tool("--help") as tool:
        listed = re.findall(r"^  ([a-z]+)", tool.communicate()[0].split("Commands:")[1].split("\n\n")[0], re.M)
    assert "estimate" in listed
    assert set(listed) - {"completion"} <= set(fvrl.__all__)
    assert fvrl.new("queue") == QUEUE.read_text()


def test_it_has_the_version_of_the_tool() -> None:
    assert f"<Version>{fvrl.__version__}</Version>" in (ROOT / "Directory.Build.props").read_text()
    assert f'version = "{fvrl.__version__}"' in (ROOT / "src" / "Fvrl.Python" / "pyproject.toml").read_text()


def test_keywords_become_options() -> None:
    options = {
        "set": {"a": np.int64(3), "b": np.array([0.5, 1.0]), "c": "1:5", "d": {"law": "fixed", "mean": 2}},
        "vary": {"room": (1, 50)},
        "max_time": None,
        "seed": 0,
        "maximise": True,
        "optimum": False,
        "absorption": (2, 3),
        "out": Path("r.json"),
    }
    assert " ".join(_options.arguments(options)) == (
        '--set a=3 --set b=[0.5,1.0] --set c=1:5 --set d={"law" = "fixed", "mean" = 2} --vary room=1:50 '
        "--max-time none --seed 0 --maximise --absorption 2,3 --out r.json"
    )


def test_a_result_has_its_fields_as_attributes() -> None:
    result = fvrl.estimate(QUEUE, set={"capacity": 100}, out="result.json")
    assert result.ok and result.model.capacity == result["model"]["capacity"] == 100
    assert result.exact == pytest.approx(0.3 * 0.7**100, rel=1e-9)
    assert f"estimate     {result.estimate:.4g}" in repr(result) and len(repr(result).splitlines()) < 8
    assert pickle.loads(pickle.dumps(result)).to_dict() == result.to_dict() == fvrl.load("result.json").to_dict()
    with pytest.raises(AttributeError, match="The fields are: format"):
        result.estimat


def test_rows_are_a_table_that_keeps_tiny_numbers() -> None:
    rows = fvrl.exact(QUEUE, set={"capacity": [10, 3000]}).rows
    assert isinstance(rows, list) and all(isinstance(row, dict) for row in rows)
    assert rows.column("capacity") == [10, 3000] and rows[1].point == {"capacity": 3000}
    assert abs(rows[1].exact / (Decimal("0.3") * Decimal("0.7") ** 3000) - 1) < 1e-6
    assert repr(rows).splitlines()[0].split() == ["capacity", "status", "exact"]


def test_a_result_that_is_not_ok_warns_and_bad_input_raises() -> None:
    with pytest.warns(fvrl.ResultWarning):
        assert fvrl.estimate(QUEUE, max_events=1000).status != "ok"
    with pytest.raises(fvrl.Error, match="Did you mean '--precision'"):
        fvrl.estimate(QUEUE, precison=0.1)


def test_progress_is_reported_and_ctrl_c_keeps_what_was_found() -> None:
    def press_ctrl_c(share: float, text: str) -> None:
        if "+/-" in text and not seen:
            seen.append(share)
            os.kill(os.getpid(), signal.SIGINT)

    seen: list[float] = []
    with pytest.raises(KeyboardInterrupt) as caught:
        fvrl.estimate(QUEUE, precision=1e-6, threads=1, progress=press_ctrl_c)
    assert isinstance(caught.value, fvrl.Interrupted) and caught.value.result is not None
    assert caught.value.result.status == "interrupted" and caught.value.result.estimate > 0
    assert 0 <= seen[0] < 1


def test_a_missing_tool_says_how_to_install_it(monkeypatch: pytest.MonkeyPatch, tmp_path: Path) -> None:
    monkeypatch.delenv("FVRL_TOOL")
    for name in ("PATH", "HOME", "DOTNET_CLI_HOME"):
        monkeypatch.setenv(name, str(tmp_path))
    with pytest.raises(fvrl.ToolNotFound, match="dotnet tool install"):
        fvrl.estimate(QUEUE)
