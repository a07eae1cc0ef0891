import json
from pathlib import Path

import pytest

from tests.released.surface import surface

RELEASED = json.loads((Path(__file__).parent / "0001" / "names.json").read_text())


@pytest.fixture(scope="module")
def names():
    return surface()


@pytest.mark.parametrize("kind", RELEASED)
def test_every_released_name_is_still_there(names, kind):
    assert sorted(set(RELEASED[kind]) - set(names[kind])) == []
