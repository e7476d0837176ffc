"""The worked addition in docs/extending.md, made in a copy of the code."""

import json
import os
import re
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
PASSES = "date,river,site,minutes,count\n2020-04-01,james,A,30,10\n2020-04-08,james,A,60,20\n2022-04-08,james,A,15,1\n"
COMMANDS = """
import json, shlex, sys
from click.testing import CliRunner
from shadbook.cli.main import shadbook
results = [CliRunner().invoke(shadbook, shlex.split(line), catch_exceptions=False) for line in sys.argv[1:]]
print(json.dumps([(result.exit_code, result.output) for result in results]))
"""


@pytest.mark.slow
def test_a_new_type_and_its_estimator_are_loaded_audited_traced_and_exported(tmp_path):
    code, project = tmp_path / "code" / "shadbook", tmp_path / "project"
    shutil.copytree(ROOT, code, ignore=shutil.ignore_patterns(".*", "tests", "docs", "build", "*venv*", "shad-demo"))
    page = (ROOT / "docs/extending.md").read_text(encoding="utf-8")
    for name, text in re.findall(r"`(\w+/[\w/]+\.(?:py|sql))`[^\n]*(?:\n[^\n]+)*\n\n```\w+\n(.*?)```", page, re.S):
        (code / name).write_text(text, encoding="utf-8")
    family = code / "analysis/adults/__init__.py"
    family.write_text(family.read_text(encoding="utf-8").replace("__name__,", '__name__, "shocking_cpue",'), "utf-8")
    project.mkdir()
    (project / "passes.csv").write_text(PASSES)

    commands = [
        "init .",
        "load electrofishing passes.csv",
        "estimate shocking_cpue --format json",
        "audit",
        "trace --method shocking_cpue --year 2020",
        "export dwca -o dwca.zip",
        "sql \"select unit from quantities where method = 'shocking_cpue'\"",
    ]
    ran = subprocess.run(
        [sys.executable, "-c", COMMANDS, *commands],
        cwd=project,
        env=os.environ | {"PYTHONPATH": str(code.parent)},
        capture_output=True,
        text=True,
    )
    assert ran.returncode == 0, ran.stderr
    codes, (_, _, estimates, audit, trace, _, unit) = zip(*json.loads(ran.stdout), strict=True)
    assert codes == (0,) * len(commands), ran.stdout
    assert {row["year"]: row["value"] for row in json.loads(estimates)} == {2020: 20.0, 2022: 4.0}
    assert "fish per hour" in unit
    assert re.search(r"electrofishing.*2021|2021.*electrofishing", audit)
    assert trace.count("passes.csv") == 2
    with zipfile.ZipFile(project / "dwca.zip") as archive:
        assert archive.read("event.txt").decode().count("boat electrofishing") == 3
