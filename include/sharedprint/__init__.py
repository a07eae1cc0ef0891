"""Weekly shared print disclosure from Voyager MARC exports."""


def release() -> str:
    from importlib.metadata import version

    return version("sharedprint")
