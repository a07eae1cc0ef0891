import os
import subprocess
import sys
import tempfile
from pathlib import Path
from shutil import disk_usage
from unittest.mock import patch

import pytest
from hypothesis import HealthCheck, settings

from sharedprint.config import load_config
from sharedprint.quality import suite_files
from tests.support.library import Library
from tests.support.postgres import postgres_server

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")

# A developer's own settings must not point the tests at real data.
for name in ("HOME", "CONFIG", "WAREHOUSE_URL", "WORKERS"):
    os.environ.pop(f"SHAREDPRINT_{name}", None)

# Each step syncs its files and its warehouse to disk, which is much of a small test's time.
MEMORY = Path("/dev/shm")
if "TMPDIR" not in os.environ and os.access(MEMORY, os.W_OK) and disk_usage(MEMORY).free > 2**32:
    os.environ["TMPDIR"] = tempfile.tempdir = str(MEMORY)


@pytest.fixture(scope="session", autouse=True)
def without_shipped_suites():
    """They only warn, so they change no verdict; on every small load they would take minutes."""
    shipped = suite_files.shipped_expectations
    with patch.object(suite_files, "shipped_expectations", list):
        yield shipped


@pytest.fixture
def shipped_suites(without_shipped_suites, monkeypatch):
    """Judge this test's loads with the shipped suites too, as a run in its own process does."""
    monkeypatch.setattr(suite_files, "shipped_expectations", without_shipped_suites)


@pytest.fixture(scope="session")
def corpus():
    """The folder of real library files, which are not ours to ship."""
    folder = os.environ.get("SHAREDPRINT_CORPUS", "")
    if not folder or not Path(folder).is_dir():
        pytest.skip("SHAREDPRINT_CORPUS does not name the folder of real library files")
    return Path(folder).resolve()


@pytest.fixture(scope="session")
def config():
    return load_config()


@pytest.fixture
def configure(tmp_path):
    """Load a configuration from TOML text, laid over the default."""

    def load(text):
        path = tmp_path / "test-config.toml"
        path.write_text(text, encoding="utf-8")
        return load_config(path)

    return load


@pytest.fixture
def cli(tmp_path):
    """Run the real command in its own process, in the test's folder."""

    def run(*arguments, stdin=None):
        command = [sys.executable, "-m", "sharedprint", *map(str, arguments)]
        return subprocess.run(command, input=stdin, capture_output=True, text=True, cwd=tmp_path)

    return run


@pytest.fixture(scope="session")
def postgres():
    with postgres_server() as server:
        yield server


@pytest.fixture(params=["sqlite", "postgresql"])
def warehouse_url(request):
    is_embedded = request.param == "sqlite"
    return "" if is_embedded else request.getfixturevalue("postgres").new_database()


@pytest.fixture
def library(tmp_path, warehouse_url):
    """An empty installation, once on each database."""
    return Library(tmp_path / "library", warehouse_url)


@pytest.fixture
def sqlite_library(tmp_path):
    return Library(tmp_path / "library")
