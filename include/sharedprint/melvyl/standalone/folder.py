"""Write a command's output folder. Nothing appears in it until everything is complete."""

import json
import shutil
import tempfile
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any, BinaryIO, NamedTuple

from sharedprint.errors import SharedPrintError
from sharedprint.findings import Severity
from sharedprint.marc.formats.marcxml import NAMESPACE
from sharedprint.marc.layouts.strays import HOLDINGS_FOLLOW_BIB, HOLDINGS_IN_BIB
from sharedprint.melvyl.standalone.results import FilePlace, Note, Reject, Results
from sharedprint.parallel import Progress

REJECTS = "rejects.mrc"
REJECTED_BYTES = "rejects.bytes"
REPORT = "report.json"
OVERSIZE_SUFFIX = ".oversize.xml"
_LAYOUT_CODES = (HOLDINGS_IN_BIB.code, HOLDINGS_FOLLOW_BIB.code)

Summary = dict[str, Any]


class Outputs(NamedTuple):
    command: str
    files: tuple[str, ...]
    # Each record read has exactly one of these outcomes, or is rejected.
    outcomes: tuple[str, ...]
    other_counts: tuple[str, ...] = ()
    # These exist only when there is something to put in them.
    occasional_files: tuple[str, ...] = ()


class Folder:
    def __init__(
        self, scratch: Path, stack: ExitStack, severities: Mapping[str, Severity], advance: Progress
    ) -> None:
        self.scratch = scratch
        self._stack = stack
        self._severities = severities
        self._advance = advance
        self._files: dict[str, BinaryIO] = {}
        self._read: Counter[str] = Counter()
        self._counts: Counter[str] = Counter()
        self._codes: Counter[str] = Counter()
        self._layout_advice: dict[str, str] = {}
        self.summary: Summary = {}

    def add(self, results: Results) -> None:
        self._read.update(results.read)
        self._counts.update(results.counts)
        for name, data in results.outputs.items():
            self._file(name).write(data)
        for reject in results.rejects:
            self._add_reject(reject)
        for note in results.notes:
            self._add_note(note)
        self._advance(sum(results.read.values()))

    def _add_reject(self, reject: Reject) -> None:
        self._counts["rejected"] += 1
        self._file(REJECTS).write(reject.marc)
        line = {**_describe(reject.place, reject.record_id), "reason": reject.reason}
        if reject.kept is not None:
            kept = self._file(REJECTED_BYTES)
            line["bytes"] = {"offset": kept.tell(), "length": len(reject.kept)}
            kept.write(reject.kept)
        self._list("rejects", line)

    def _add_note(self, note: Note) -> None:
        severity = note.finding.severity(self._severities)
        if severity != "off":
            self._codes[note.finding.code] += 1
            if note.finding.code in _LAYOUT_CODES:
                self._layout_advice.setdefault(note.finding.code, note.finding.message)
            line = _describe(note.place, note.record_id) | note.finding._asdict()
            self._list("findings", {**line, "severity": severity})

    def _list(self, name: str, line: dict[str, Any]) -> None:
        """The report's lists can be as long as the input, so they grow on disk."""
        separator = "," if name in self._files else ""
        self._file(name).write(f"{separator}\n    {json.dumps(line)}".encode())

    def _file(self, name: str) -> BinaryIO:
        if name not in self._files:
            self._files[name] = self._stack.enter_context((self.scratch / name).open("w+b"))
            if name.endswith(OVERSIZE_SUFFIX):
                self._files[name].write(f'<collection xmlns="{NAMESPACE}">\n'.encode())
        return self._files[name]

    def publish(self, outputs: Outputs, paths: Sequence[Path], out: Path) -> None:
        self.summary = self._summarise(outputs, paths)
        self._write_report()
        for name in (*outputs.files, REJECTS):
            self._file(name)
        for name, file in self._files.items():
            if name.endswith(OVERSIZE_SUFFIX):
                file.write(b"</collection>\n")
            file.close()
        # The report goes first and comes last, so one that is there describes the files beside it.
        (out / REPORT).unlink(missing_ok=True)
        for name in (*outputs.occasional_files, REJECTED_BYTES, *outputs.files, REJECTS, REPORT):
            if name in self._files:
                (self.scratch / name).replace(out / name)
            else:
                (out / name).unlink(missing_ok=True)

    def _summarise(self, outputs: Outputs, paths: Sequence[Path]) -> Summary:
        read = self._read.total()
        outcomes = {name: self._counts[name] for name in (*outputs.outcomes, "rejected")}
        if sum(outcomes.values()) != read:
            raise SharedPrintError(f"{read:,} records were read, but the outcomes are {outcomes}.")
        return {
            "command": outputs.command,
            "files": {str(path): self._read[str(path)] for path in paths},
            "read": read,
            **outcomes,
            **{name: self._counts[name] for name in outputs.other_counts},
            "findings_by_code": dict(sorted(self._codes.items())),
            **(
                {"layout_advice": list(self._layout_advice.values())} if self._layout_advice else {}
            ),
        }

    def _write_report(self) -> None:
        report = self._file(REPORT)
        report.write(json.dumps(self.summary, indent=2).removesuffix("\n}").encode())
        for name in ("rejects", "findings"):
            lines = self._file(name)
            ending = b"\n  ]" if lines.tell() else b"]"
            lines.seek(0)
            report.write(f',\n  "{name}": ['.encode())
            shutil.copyfileobj(lines, report)
            report.write(ending)
        report.write(b"\n}\n")


@contextmanager
def output_folder(
    out: Path,
    outputs: Outputs,
    paths: Sequence[Path],
    severities: Mapping[str, Severity],
    advance: Progress,
) -> Iterator[Folder]:
    out.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(prefix=".partial-", dir=out) as scratch, ExitStack() as stack:
        folder = Folder(Path(scratch), stack, severities, advance)
        yield folder
        folder.publish(outputs, paths, out)


def _describe(place: FilePlace, record_id: str) -> dict[str, Any]:
    member = {"member": place.member} if place.member else {}
    return {"file": place.file, **member, "position": place.position, "id": record_id}
