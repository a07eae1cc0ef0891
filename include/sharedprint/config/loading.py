"""Find, read and validate the configuration file."""

import difflib
import os
import re
import tomllib
from importlib.resources import files
from pathlib import Path
from typing import Any

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from sharedprint.config.model import Config
from sharedprint.errors import UsageError
from sharedprint.text import decode_text, is_other_script, marked_encoding

CONFIG_NAME = "sharedprint.toml"
DEFAULT_HOME = "sharedprint-home"

# Tables whose keys the library chooses. Merging would leave UCLA's entries among its own.
_REPLACED_WHOLE = {
    ("sources",),
    ("symbols",),
    ("programs", "retain_until"),
    ("programs", "reviews"),
    ("melvyl", "shared_print_parts"),
}
_NO_PROGRAMS: dict[str, Any] = {
    "programs": {"known": [], "required": [], "retain_until": {}, "reviews": {}}
}
_STRING_OR_COMMENT = re.compile(rb"""("[^"\r\n]*"|'[^'\r\n]*')|#[^\r\n]*""")
_PATTERN_HINTS = {
    "yymmdd": "needs {yymmdd}, {yyyymmdd} or {yyyy-mm-dd} where the file date stands",
    "[0-9]{7}": "must be seven digits",
    "[0-9]{3}": "must be a three-digit tag",
    "{1,20}": "may have only letters and digits",
    "{0,39}": "may have only letters, digits, - and _",
    "{3,12}": "must be a tag of 3 to 12 letters or digits",
    "0[1-9]|": "must be the three-digit tag of a data field",
    "{0,6}": "must be up to six subfield codes",
    "[A-Za-z0-9]$": "must be one subfield code",
    "=": 'must be a tag, a subfield and its value, as in "950$a=true"',
    "{4}": "must be a cron expression of five parts",
}


def default_config_text() -> str:
    return files("sharedprint.config").joinpath("default.toml").read_text(encoding="utf-8")


def load_config(path: Path | None = None, home: Path | None = None) -> Config:
    """From `path`, else SHAREDPRINT_CONFIG, else the home's own file, else the default alone."""
    path = find_config(path, home)
    default = tomllib.loads(default_config_text())
    own = _read(path) if path else {}
    try:
        config = Config.model_validate(_overlay(default, own))
        if _is_outside_uc(config, default):
            config = Config.model_validate(_overlay(_overlay(default, _NO_PROGRAMS), own))
    except ValidationError as error:
        problems = "; ".join(_explain(problem) for problem in error.errors()[:5])
        raise UsageError(f"The configuration {path} is not valid: {problems}.") from None
    return _with_paths_beside(config, path) if path else config


def find_home(home: Path | None) -> Path:
    return Path(home or os.environ.get("SHAREDPRINT_HOME") or DEFAULT_HOME).expanduser().resolve()


def find_config(path: Path | None, home: Path | None) -> Path | None:
    if path:
        return path
    if named := os.environ.get("SHAREDPRINT_CONFIG"):
        return Path(named)
    own = find_home(home) / CONFIG_NAME
    return own if own.is_file() else None


def _read(path: Path) -> dict[str, Any]:
    try:
        data = path.read_bytes()
    except OSError as error:
        raise UsageError(f"The configuration {path} cannot be read: {error.strerror}.") from None
    without_comments = _STRING_OR_COMMENT.sub(rb"\1", data)
    if not marked_encoding(data) and is_other_script(without_comments):
        raise UsageError(f"The configuration {path} is in an unknown code page; save it as UTF-8.")
    text = decode_text(data)
    try:
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        raise UsageError(f"The configuration {path} is not TOML: {error}.{_hint(text)}") from None


def _hint(text: str) -> str:
    settings = "".join(line.partition("#")[0] for line in text.splitlines())
    if any(mark in settings for mark in "“”‘’\u00a0"):
        return " It has curly quotes or no-break spaces; retype them as plain ones."
    if "\\" in settings:
        return " Write a path with backslashes between single quotes."
    return ""


def _is_outside_uc(config: Config, default: dict[str, Any]) -> bool:
    """A file that names no layout may be older than that setting, and rely on UC's programs."""
    names_layout = any("layout" in source.model_fields_set for source in config.sources.values())
    symbols = {location.symbol.upper() for location in config.locations}
    has_own_sources = config.sources.keys().isdisjoint(default["sources"])
    return names_layout and has_own_sources and symbols.isdisjoint(default["symbols"])


def _overlay(
    default: dict[str, Any], own: dict[str, Any], where: tuple[str, ...] = ()
) -> dict[str, Any]:
    merged = dict(default)
    for key, value in own.items():
        place = (*where, key)
        is_whole = place in _REPLACED_WHOLE or where == ("jrnl", "columns")
        if isinstance(value, dict) and isinstance(default.get(key), dict) and not is_whole:
            value = _overlay(default[key], value, place)
        merged[key] = value
    return merged


def _explain(problem: ErrorDetails) -> str:
    key = ".".join(str(part) for part in problem["loc"] if part != "[key]")
    if problem["type"] == "extra_forbidden":
        return f"{key} is not a known key{_suggestion(str(problem['loc'][-1]))}"
    if problem["type"] == "string_pattern_mismatch":
        pattern = problem["ctx"]["pattern"]
        hint = next(hint for part, hint in _PATTERN_HINTS.items() if part in pattern)
        return f"{key} ({problem['input']!r}) {hint}"
    message = problem["msg"].removeprefix("Value error, ")
    return f"{key}: {message}" if key else message


def _suggestion(key: str) -> str:
    schema = Config.model_json_schema()
    known = {name for part in [schema, *schema["$defs"].values()] for name in part["properties"]}
    close = difflib.get_close_matches(key, sorted(known - {key}), n=1)
    return f" (did you mean {close[0]}?)" if close else ""


def _with_paths_beside(config: Config, path: Path) -> Config:
    def beside(name: str) -> str:
        return name and str((path.parent / Path(name).expanduser()).resolve())

    table = beside(config.melvyl.locations_file)
    suites = [beside(name) for name in config.gate.suites if name]
    sections = {
        "melvyl": config.melvyl.model_copy(update={"locations_file": table}),
        "gate": config.gate.model_copy(update={"suites": suites}),
    }
    return config.model_copy(update=sections)
