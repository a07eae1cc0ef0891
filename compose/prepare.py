"""The prepare service: make or upgrade both databases, and lay out the samples in FOLDER once."""

import json
import os
import subprocess
import sys
from pathlib import Path
from tempfile import NamedTemporaryFile

from sharedprint.config.loading import CONFIG_NAME
from sharedprint.demo.sample_site import CONNECTION_IDS, lay_out_samples
from sharedprint.pipeline.workspace import open_workspace
from sharedprint.warehouse.access import grant_views


def main(sftp_root: Path) -> None:
    home = Path(os.environ["SHAREDPRINT_HOME"])
    if not (home / CONFIG_NAME).exists():
        lay_out_samples(home, sftp_root)
    with open_workspace(home) as workspace:
        grant_views(workspace.engine, os.environ["SHAREDPRINT_ANALYST_ROLE"])
    passwords = Path(os.environ["AIRFLOW__CORE__SIMPLE_AUTH_MANAGER_PASSWORDS_FILE"])
    passwords.touch(mode=0o600)
    passwords.write_text(json.dumps({"admin": os.environ["ADMIN_PASSWORD"]}))
    subprocess.run([sys.executable, "-m", "airflow", "db", "migrate"], check=True)
    add_connections(json.loads(os.environ["SAMPLE_CONNECTION"]))


def add_connections(sample: dict[str, object]) -> None:
    """Airflow passes over those that exist, so changes made in the UI are kept."""
    with NamedTemporaryFile("w", suffix=".json") as file:
        json.dump(dict.fromkeys(CONNECTION_IDS, sample), file)
        file.flush()
        command = [sys.executable, "-m", "airflow", "connections", "import", file.name]
        subprocess.run(command, check=True)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
