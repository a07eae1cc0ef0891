"""Lay out a make-believe library: sample weeks on its SFTP server, and its configuration."""

import json
import shutil
from datetime import UTC, date, datetime, timedelta
from pathlib import Path
from typing import Any

from sharedprint.config import Config
from sharedprint.config.loading import CONFIG_NAME
from sharedprint.demo.samples import FILE_CODES, write_samples

CONNECTION_IDS = ("voyager_sftp", "oclc_sftp", "papr_sftp")

# What a user may try on the samples. The other sections lead to real data and real servers.
_POLICY_SECTIONS = {"programs", "rules", "melvyl", "jrnl", "gate", "guard", "retention", "primo"}
_RECEIVER_FOLDERS = ("xfer/metacoll/in/lhr", "xfer/metacoll/reports", "oclc-downloads", "papr")
_SOURCE = """
[sources.{name}]
org_codes = {{ {org_code} }}
campus_symbol = "CLU"
folder = "{name}"
changes = ["eip.en.{code}.trans.d{{yymmdd}}*"]
full = ["eip.en.{code}.full.d{{yymmdd}}*"]
"""
_PARTNERS = """
# Other libraries' commitments, which come now and then, with the holdings inside the bibs.
[sources.partners]
partner = true
layout = "alma"
folder = "partners"
changes = []
full = ["commitments.{yyyymmdd}.mrc"]
"""
_ORG_CODES = {"ucla": 'CLU = "LAGE"', "ema": 'CLU-ETH = "LAEM"', "ftv": 'CLU-FT = "LAFT"'}
_SETTINGS = """\
# The sample library: the packaged default, with made-up collection ids and stand-in receivers.

[schedule]
wait_hours = 0
settle_seconds = 0

[symbols.CLUSP]
name = "UCLA Shared Print in Place"
collection_id = "1000001"
delete_collection_id = "1000002"

[symbols.ZASSP]
name = "SRLF Shared Print in Storage"
collection_id = "1000003"
delete_collection_id = "1000004"

[symbols.CLU]
name = "UCLA"
shared_print = false

[oclc]
connection = "oclc_sftp"

[papr]
connection = "papr_sftp"
folder = "papr"

[reconcile]
oclc_folder = "oclc-downloads"
"""


def lay_out_samples(home: Path, sftp_root: Path, policy: Config | None = None) -> list[date]:
    """The last sample week is the last that has ended, so the first scheduled run finds it."""
    for folder in _RECEIVER_FOLDERS:
        (sftp_root / folder).mkdir(parents=True, exist_ok=True)
    weeks = write_samples(sftp_root, _last_week_end())
    sections = policy.model_dump(mode="json", include=_POLICY_SECTIONS) if policy else {}
    tables = "".join(f"\n[{name}]\n{_pairs(keys, chr(10))}\n" for name, keys in sections.items())
    sources = "".join(
        _SOURCE.format(name=name, code=code, org_code=_ORG_CODES[name])
        for name, code in FILE_CODES.items()
    )
    home.mkdir(parents=True, exist_ok=True)
    (home / CONFIG_NAME).write_text(_SETTINGS + tables + sources + _PARTNERS, encoding="utf-8")
    return weeks


def lay_out_download(sftp_root: Path) -> None:
    """OCLC's copy of ZASSP's holdings, as if it had loaded the first batch and none after it."""
    for first in sftp_root.glob("xfer/metacoll/in/lhr/*.ZASSP.*.0001.lhrs.mrc"):
        shutil.copy2(first, sftp_root / "oclc-downloads/ZASSP.mrc")


def _last_week_end() -> date:
    """The default schedule ends a week on Monday at 06:00 UTC."""
    day = (datetime.now(UTC) - timedelta(hours=6)).date()
    return day - timedelta(days=day.weekday())


def _pairs(table: dict[str, Any], separator: str) -> str:
    return separator.join(f"{_toml(key)} = {_toml(value)}" for key, value in table.items())


def _toml(value: Any) -> str:
    """Strings, numbers, booleans and their lists are written alike in JSON and TOML."""
    if isinstance(value, dict):
        return f"{{ {_pairs(value, ', ')} }}"
    return json.dumps(value, ensure_ascii=False)
