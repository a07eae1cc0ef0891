"""What each release left behind, in a folder named for its last warehouse revision."""

from pathlib import Path

RELEASES = sorted(Path(__file__).parent.glob("[0-9]*"))
