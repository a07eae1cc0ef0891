"""Weekly shared print disclosure from Voyager MARC exports."""

from functools import cache


@cache
def release() -> str:
    from importlib.metadata import version

    return version("sharedprint")
