"""Write the secrets that docker-compose.yaml needs to .env. Those already there are kept."""

import base64
import secrets
import shutil
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

# In hexadecimal, so that each can stand in a URL as it is.
PASSWORDS = (
    "ADMIN_PASSWORD", "ANALYST_PASSWORD", "AIRFLOW_DB_PASSWORD", "WAREHOUSE_PASSWORD",
    "POSTGRES_PASSWORD", "REDIS_PASSWORD", "SFTP_PASSWORD", "API_SECRET_KEY",
)  # fmt: skip


def new_secrets() -> dict[str, str]:
    return {
        **{name: secrets.token_hex(16) for name in PASSWORDS},
        "JWT_SECRET": secrets.token_hex(64),
        "FERNET_KEY": base64.urlsafe_b64encode(secrets.token_bytes(32)).decode(),
        **new_host_key(),
    }


def new_host_key() -> dict[str, str]:
    if not shutil.which("ssh-keygen"):
        sys.exit("Install OpenSSH's client: ssh-keygen makes the SFTP server's host key.")
    with TemporaryDirectory() as folder:
        key = Path(folder) / "key"
        subprocess.run(["ssh-keygen", "-q", "-t", "ed25519", "-N", "", "-f", key], check=True)
        return {
            "SFTP_PRIVATE_KEY": base64.b64encode(key.read_bytes()).decode(),
            "SFTP_HOST_KEY": " ".join(key.with_suffix(".pub").read_text().split()[:2]),
        }


def main(path: Path) -> None:
    fresh = new_secrets()
    path.touch(mode=0o600)
    path.chmod(0o600)
    lines = path.read_text(encoding="utf-8-sig").splitlines()
    present = {line.partition("=")[0].strip() for line in lines}
    lines += [f"{name}={value}" for name, value in fresh.items() if name not in present]
    path.write_text("\n".join(lines) + "\n", encoding="utf-8")
    print(f"The secrets are in {path}.")
    print("Airflow:    http://127.0.0.1:8080, as admin with ADMIN_PASSWORD")
    print("Warehouse:  postgresql://analyst@127.0.0.1:5433/warehouse, with ANALYST_PASSWORD")


if __name__ == "__main__":
    main(Path(sys.argv[1]) if sys.argv[1:] else Path(__file__).resolve().parents[1] / ".env")
