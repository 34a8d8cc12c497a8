"""The manual, the cases, the example, the command and the engine."""

import json
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pjp
import pytest
from conftest import ROOT

LISTS = [(ROOT, "tests/cases/expected.json")] + [
    (ROOT.parent / "shared", f"cases{part}.json") for part in ("", "-next", "-beyond")
]
CASES = [
    pytest.param(folder, case, id=case["name"])
    for folder, name in LISTS
    if (folder / name).exists()
    for case in json.loads((folder / name).read_text())
    if case.get("values")
]


@pytest.mark.parametrize(("folder", "case"), CASES)
def test_a_case_gives_its_values(folder, case):
    task = pjp.load(*(folder / file for file in case["files"]), semantics=case.get("semantics"))
    run = task.after(case.get("plan", case.get("history", [])))
    for query, expected in case["values"].items():
        found = run.value(query)
        if isinstance(found, bool | pjp.Unknown):
            found = found.value if found is pjp.UNKNOWN else str(found).lower()
        assert found == pytest.approx(expected, abs=1e-5), query


def test_the_manual_runs_outside_the_checkout(tmp_path):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    blocks = re.findall(r"```python\n(.*?)```", (ROOT / "docs/python.md").read_text(), re.DOTALL)
    assert len(blocks) > 3
    subprocess.run([sys.executable, "-c", "\n".join(blocks)], cwd=tmp_path, check=True)


def test_each_story_has_false_beliefs():
    output = subprocess.check_output([sys.executable, "pjp-python/examples/stories.py", "20"])
    stories = [json.loads(line) for line in output.splitlines()]
    assert len({story["story"] for story in stories}) > 10
    assert all(len({answer["ball"] for answer in story["answers"]}) == 3 for story in stories)


def test_the_command_is_installed():
    command = [Path(sys.executable).with_name("pjp"), "solve", "examples/marble/domain.pddl"]
    assert subprocess.run(command, capture_output=True, check=False).returncode == 2
    assert subprocess.check_output([*command, "examples/marble/surprise.pddl"]).startswith(b"(")
