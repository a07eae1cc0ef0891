"""The sftp service: serve FOLDER at HOST:PORT, with the password and host key from .env."""

import base64
import os
import signal
import sys
from contextlib import suppress
from pathlib import Path

from sharedprint.demo.processes import interruptible
from sharedprint.demo.sftp_server import serve_sftp


def main(folder: str, address: str) -> None:
    host, _, port = address.rpartition(":")
    server = serve_sftp(
        Path(folder),
        address=(host, int(port)),
        password=os.environ["SFTP_PASSWORD"],
        private_key=base64.b64decode(os.environ["SFTP_PRIVATE_KEY"]),
    )
    with suppress(KeyboardInterrupt), interruptible(), server:
        signal.pause()


if __name__ == "__main__":
    main(*sys.argv[1:])
