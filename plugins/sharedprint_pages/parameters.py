"""What an address may carry, bounded so that neither database refuses it."""

from typing import Annotated

from fastapi import Path, Query

_WITHOUT_NUL = r"^[^\x00]*$"

Id = Annotated[int, Path(ge=1, lt=2**31)]
PageNumber = Annotated[int, Query(ge=1, le=10**6)]
Key = Annotated[str, Query(pattern=_WITHOUT_NUL)]
Filter = Annotated[str | None, Query(pattern=_WITHOUT_NUL)]
