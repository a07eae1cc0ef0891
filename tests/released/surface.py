"""List the names that programs may rely on. `python -m tests.released.surface` prints them."""

import inspect
import json
import pkgutil
from importlib import import_module

import typer

import sharedprint
from sharedprint.cli import build_app
from sharedprint.config import Config
from sharedprint.quality.rule_list import all_rules


def exported_names():
    """Each name in an `__all__`, with its parameters in order and its public members."""
    found = pkgutil.walk_packages(sharedprint.__path__, "sharedprint.")
    names = [each.name for each in found if not each.name.endswith(("__main__", "airflow_sqlite"))]
    for module in map(import_module, names):
        for name in getattr(module, "__all__", ()):
            value = getattr(module, name)
            yield f"{module.__name__}.{name}"
            if getattr(value, "__module__", "").startswith("sharedprint"):
                yield from (f"{module.__name__}.{name}{part}" for part in _parts(value))


def _parts(value):
    if inspect.isclass(value):
        own = {*vars(value), *getattr(value, "__annotations__", ())}
        yield from (f".{name}" for name in own if not name.startswith(("_", "model_")))
    elif inspect.isfunction(value):
        for place, parameter in enumerate(inspect.signature(value).parameters.values()):
            is_named = parameter.kind == parameter.KEYWORD_ONLY
            yield f"({parameter.name})" if is_named else f"({place}: {parameter.name})"


def commands(group=None, path=""):
    for name, command in (group or typer.main.get_command(build_app())).commands.items():
        yield f"{path}{name}"
        options = [text for each in command.params for text in each.opts if text[0] == "-"]
        yield from (f"{path}{name} {option}" for option in options)
        if hasattr(command, "commands"):
            yield from commands(command, f"{path}{name} ")


def configuration_keys():
    schema = Config.model_json_schema()

    def keys(part, path):
        if "$ref" in part:
            part = schema["$defs"][part["$ref"].rpartition("/")[2]]
        for name, inner in part.get("properties", {}).items():
            yield f"{path}{name}"
            yield from keys(inner, f"{path}{name}.")
        tables = [part.get("items"), part.get("additionalProperties")]
        for inner in [*tables, *part.get("patternProperties", {}).values()]:
            if isinstance(inner, dict):
                yield from keys(inner, f"{path}*.")

    return keys(schema, "")


def routes():
    from sharedprint_pages.app import create_app

    return create_app(require_login=lambda: None).openapi()["paths"]


def surface():
    parts = {
        "python": exported_names(),
        "commands": commands(),
        "configuration": configuration_keys(),
        "rules": all_rules(),
        "routes": routes(),
    }
    return {name: sorted(set(names)) for name, names in parts.items()}


if __name__ == "__main__":
    print(json.dumps(surface(), indent=1))
