"""Write records in each form of MARC by way of pymarc, and read files back."""

import io
import json
import shutil
import subprocess
import tarfile
import zipfile

import pymarc
import pytest

from sharedprint.marc import iso2709
from sharedprint.marc.reading import read_file


def as_pymarc(record):
    result = pymarc.Record(force_utf8=True)
    result.leader = pymarc.Leader(record.leader)
    result.fields = record.fields()
    return result


def as_iso(records):
    return b"".join(map(iso2709.write, records))


def xml_record(record):
    return pymarc.record_to_xml(as_pymarc(record))


def as_xml(records):
    body = b"\n".join(map(xml_record, records))
    return b'<?xml version="1.0"?>\n<collection>\n%b\n</collection>\n' % body


def as_mrk(records):
    return "\n".join(str(as_pymarc(record)) for record in records).encode()


def as_json_lines(records):
    return "".join(f"{as_pymarc(record).as_json()}\n" for record in records).encode()


def as_json_array(records):
    content = [as_pymarc(record).as_dict() for record in records]
    return json.dumps(content, indent=2, sort_keys=True, ensure_ascii=False).encode()


FORMS = [as_iso, as_xml, as_mrk, as_json_lines, as_json_array]


def zipped(files):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return buffer.getvalue()


def tarred(files):
    buffer = io.BytesIO()
    with tarfile.open(fileobj=buffer, mode="w") as archive:
        for name, data in files.items():
            info = tarfile.TarInfo(name)
            info.size = len(data)
            archive.addfile(info, io.BytesIO(data))
    return buffer.getvalue()


def read_bytes(folder, data):
    path = folder / "input"
    path.write_bytes(data)
    return list(read_file(path))


def written(entries):
    """What was readable, as ISO 2709."""
    return as_iso(entry.record for entry in entries if entry.record)


def codes(entries):
    return {finding.code for entry in entries for finding in entry.findings}


def lines(record):
    """A record's fields as the builders in `records` take them."""
    return [
        f"{tag} {text}" if tag < "010" else f"{tag} {text[:2]} {text[2:]}"
        for tag, value in record.pairs()
        for text in [value.decode().replace("\x1f", "$")]
    ]


def yaz_complaints(*paths):
    if not shutil.which("yaz-marcdump"):
        pytest.skip("yaz-marcdump is not installed")
    result = subprocess.run(["yaz-marcdump", "-n", *paths], capture_output=True)
    return result.stdout + result.stderr
