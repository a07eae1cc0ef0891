import json

from tests.released import RELEASES
from tests.released.surface import surface


def test_every_released_name_is_still_there():
    names = surface()
    for folder in RELEASES:
        for kind, released in json.loads((folder / "names.json").read_text()).items():
            assert sorted(set(released) - set(names[kind])) == [], f"{kind} of {folder.name}"
