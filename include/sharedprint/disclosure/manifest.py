"""A batch's manifest: its counts, its files' hashes, the loads behind it and its titles."""

import json

from sharedprint.disclosure import ledger
from sharedprint.disclosure.batch_draft import BatchDraft
from sharedprint.disclosure.comparison import Comparison
from sharedprint.warehouse.loads import find_loads
from sharedprint.warehouse.tables import raw


def add_manifest(comparison: Comparison, draft: BatchDraft) -> None:
    """Call it when the other files are whole. It has no time in it, so a retry writes the same."""
    connection = comparison.connection
    previous = ledger.last_batch(connection, draft.receiver, draft.symbol)
    since = raw.load.c.change_number > (previous.change_number if previous else 0)
    partners = [name for name, source in comparison.config.sources.items() if source.partner]
    is_ours = raw.load.c.source.not_in(partners)
    head = {
        "receiver": draft.receiver,
        "symbol": draft.symbol,
        "batch": draft.label,
        "date": str(draft.batch_date),
        "counts": dict(sorted((+draft.counts).items())),
        "commitments_withdrawn": len(draft.withdrawals),
        "notes": sorted(draft.notes),
        "files": [
            {
                "path": f.place,
                "records": f.record_count,
                "bytes": f.size,
                "sha256": f.hash.hexdigest(),
            }
            for f in draft.files.values()
        ],
        "loads": [
            {"load_id": x.load_id, "source": x.source, "date": str(x.file_date), "status": x.status}
            for x in find_loads(connection, since, is_ours)
        ],
    }
    manifest = draft.file(f"manifests/{draft.receiver}", "manifest.json")
    # The titles are streamed, as a first batch has the whole catalogue.
    opening = json.dumps(head, indent=2).removesuffix("\n}")
    manifest.write(f'{opening},\n  "titles": {{'.encode(), 0)
    for changes in draft.changes():
        lines = ",".join(f'\n    {json.dumps(c.entry_key)}: "{c.action}"' for c in changes)
        manifest.write(f"{',' if manifest.record_count else ''}{lines}".encode(), len(changes))
    manifest.write(b"\n  }\n}\n", 0)
