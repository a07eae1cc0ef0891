"""The yardstick: `python -m bench.baseline IN OUT` reads and writes a file with bare pymarc."""

import sys
from pathlib import Path

from pymarc import MARCReader

if __name__ == "__main__":
    with Path(sys.argv[1]).open("rb") as source, Path(sys.argv[2]).open("wb") as target:
        for record in MARCReader(source):
            target.write(record.as_marc())
