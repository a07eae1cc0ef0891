"""A week without the gate, the workbook or Melvyl, which take most of a small run's time."""

from sharedprint.pipeline import archive, delivery, loading
from tests.support.library import week


def accept(workspace, path, number, source="ucla", role="changes"):
    place = {"name": path.name, "file_date": week(number), "is_dated": False}
    file_id = archive.archive_file(workspace, source, path, role=role, **place)
    return loading.release(workspace, loading.stage(workspace, [file_id])).load.load_id


def run_week(library, number, *records, **options):
    """Accept the records, and give the batches that follow."""
    with library.open() as workspace:
        accept(workspace, library.file("week.mrc", *records), number, **options)
        receivers = ("oclc", "substitution", "papr", "jrnl")
        return [batch for name in receivers for batch in delivery.build(workspace, name)]
