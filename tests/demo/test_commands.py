import re
import subprocess
import sys

import pytest

from tests.support.marc_forms import yaz_complaints


@pytest.mark.airflow
def test_the_demo_runs_four_weeks_and_says_what_it_did(cli, tmp_path, monkeypatch):
    with monkeypatch.context() as own_settings:
        own_settings.setenv("SHAREDPRINT_WAREHOUSE_URL", f"sqlite:///{tmp_path}/real.sqlite")
        own_settings.setenv("SHAREDPRINT_HOME", str(tmp_path / "real-home"))
        own_settings.setenv("AIRFLOW_HOME", str(tmp_path / "real-airflow"))
        demo = cli("demo")
    assert (demo.returncode, demo.stderr) == (0, "")
    assert [path.name for path in tmp_path.iterdir()] == ["sharedprint-demo"]
    assert len(demo.stdout.splitlines()) < 45
    for label in ("Rejected", "Gap", "At risk", "Gap filler", "Last copy", "At OCLC"):
        assert re.search(rf"^  {label}  +(?!none)\S", demo.stdout, re.MULTILINE)

    home = tmp_path / "sharedprint-demo"
    built = [*home.glob("outbox/oclc*/*/*.mrc"), *home.glob("outbox/papr/*/*.mrc")]
    uploaded = [*home.glob("sftp/xfer/metacoll/in/lhr/*"), *home.glob("sftp/papr/*")]
    assert {f.name: f.read_bytes() for f in uploaded} == {f.name: f.read_bytes() for f in built}
    assert any(".deletes." in file.name for file in uploaded)
    assert not yaz_complaints(*uploaded)

    sql = "SELECT COUNT(*) AS n FROM loads WHERE status = 'accepted'"
    assert cli("query", sql, "--csv", "--home", "sharedprint-demo").stdout.split() == ["n", "13"]


@pytest.mark.parametrize("command", ["demo", "up"])
def test_without_airflow_it_says_what_to_install(tmp_path, command):
    code = "import sys; sys.modules['airflow'] = None; from sharedprint.cli import main; main()"
    result = subprocess.run(
        [sys.executable, "-c", code, command], cwd=tmp_path, capture_output=True, text=True
    )
    assert result.returncode == 2
    assert re.fullmatch(r"This command needs Airflow: install .*airflow extra.*\n", result.stderr)
    assert not list(tmp_path.iterdir())
