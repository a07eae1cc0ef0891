"""What can be checked of docker-compose.yaml with no Docker engine."""

import re
import stat
import subprocess
import sys
from pathlib import Path

import pytest
import yaml

from tests.support.programs import require_program

PROJECT = Path(__file__).parents[2]
COMPOSE = PROJECT / "docker-compose.yaml"


def make_env(path):
    require_program("ssh-keygen")
    command = [sys.executable, PROJECT / "compose/make_env.py", path]
    printed = subprocess.check_output(command, text=True)
    return dict(line.split("=", 1) for line in path.read_text().splitlines()), printed


def test_it_follows_the_compose_specification():
    check = [sys.executable, "-m", "check_jsonschema", "--builtin-schema", "vendor.compose-spec"]
    assert subprocess.run([*check, COMPOSE]).returncode == 0


@pytest.mark.parametrize("has_secrets", [True, False])
def test_compose_accepts_it_only_with_secrets(tmp_path, has_secrets):
    (tmp_path / ".env").touch()
    if has_secrets:
        make_env(tmp_path / ".env")
    command = [require_program("docker-compose"), "-f", COMPOSE, "--env-file", tmp_path / ".env"]
    result = subprocess.run([*command, "config", "-q"], capture_output=True, text=True)
    assert (result.returncode == 0) == has_secrets
    assert ("make_env.py first" in result.stderr) != has_secrets


def test_every_port_is_on_loopback():
    services = yaml.safe_load(COMPOSE.read_text())["services"].values()
    ports = [port for service in services for port in service.get("ports", [])]
    assert [port.partition(":")[0] for port in ports] == ["127.0.0.1"] * 3


def test_every_secret_is_generated_private_and_kept(tmp_path):
    secrets, printed = make_env(tmp_path / ".env")
    assert set(secrets) == set(re.findall(r"\$\{(\w+)(?::\?|\})", COMPOSE.read_text()))
    assert stat.S_IMODE((tmp_path / ".env").stat().st_mode) == 0o600
    assert not any(secret in printed for secret in secrets.values())
    assert make_env(tmp_path / ".env")[0] == secrets
    assert not set(make_env(tmp_path / "other")[0].values()) & set(secrets.values())


def test_one_service_builds_the_image_that_the_others_use():
    services = yaml.safe_load(COMPOSE.read_text())["services"]
    assert [name for name, service in services.items() if "build" in service] == ["prepare"]
    others = {name for name in services if services[name]["image"] != services["prepare"]["image"]}
    assert others == {"postgres", "redis"}
