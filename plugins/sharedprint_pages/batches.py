"""The batches built for each receiver, and their files.

A file is asked for by its batch and its place in that batch. Only the ledger supplies paths.
"""

from http import HTTPStatus
from pathlib import Path
from typing import NamedTuple

from fastapi import APIRouter, HTTPException, Request, Response
from sqlalchemy import Connection

from sharedprint.disclosure.approval import titles_at_stake
from sharedprint.pipeline import delivery
from sharedprint_pages.paging import page_of_query
from sharedprint_pages.parameters import Filter, Id, PageNumber
from sharedprint_pages.responses import download, render
from sharedprint_pages.warehouse import Row, reading, rows, where

router = APIRouter()

# The ledger's `delivered` only means that the job has no more to do. Staff may have, and `state`
# says so. OCLC's deletes stay behind in a batch that has no collection id for them.
BATCHES = """
SELECT d.*, CASE
  WHEN status <> 'delivered' THEN status
  WHEN NOT EXISTS (SELECT 1 FROM ledger_file f WHERE f.batch_id = d.batch_id AND is_uploadable)
    THEN 'to pass on'
  WHEN EXISTS (SELECT 1 FROM ledger_file f
               WHERE f.batch_id = d.batch_id AND NOT is_uploadable AND path LIKE '%.mrc')
    THEN 'partly to pass on'
  ELSE 'uploaded' END AS state
FROM deliveries d
"""
_BATCH = f"{BATCHES} WHERE batch_id = :batch_id"
_MOST_TITLES = 1000
_FILES = """
SELECT * FROM delivery_files WHERE batch_id = :batch_id ORDER BY path LIKE '%/manifest.json', path
"""


class BatchFile(NamedTuple):
    entry: Row
    path: Path

    @property
    def state(self) -> str:
        if not self.path.is_file():
            return "moved"
        return "present" if self.path.stat().st_size == self.entry.size else "changed"


@router.get("/batches")
def list_batches(request: Request, receiver: Filter = None, page: PageNumber = 1) -> Response:
    query = f"{BATCHES} WHERE {where(receiver=receiver)} ORDER BY batch_id DESC"
    with reading() as (_, connection):
        batches = page_of_query(connection, query, page, receiver=receiver)
    return render(
        request, "batches.html", batches=batches, receiver=receiver, receivers=delivery.RECEIVERS
    )


@router.get("/batches/{batch_id}")
def show_batch(request: Request, batch_id: Id) -> Response:
    with reading() as (workspace, connection):
        found = rows(connection, _BATCH, batch_id=batch_id)
        if not found:
            message = f"There is no batch {batch_id}. A held batch is replaced at each build."
            raise HTTPException(HTTPStatus.NOT_FOUND, message)
        [batch] = found
        held = delivery.held_batches(workspace, batch.receiver)
        result = next((each for each in held if each.batch.batch_id == batch_id), None)
        return render(
            request,
            "batch.html",
            batch=batch,
            files=_files(connection, workspace.home, batch_id),
            held=result,
            titles=titles_at_stake(connection, batch_id, _MOST_TITLES) if result else [],
        )


@router.get("/held/{receiver}/{token}")
def show_held_batch(request: Request, receiver: str, token: str) -> Response:
    """The address that a question gives, as a held batch's number may pass to another batch."""
    with reading() as (workspace, _):
        held = delivery.held_batches(workspace, receiver)
    for result in held:
        if result.token == token:
            return show_batch(request, result.batch.batch_id)
    message = "That batch is no longer held: it has been approved, or its records have changed."
    raise HTTPException(HTTPStatus.NOT_FOUND, message)


@router.get("/batches/{batch_id}/files/{file_number}")
def download_file(batch_id: Id, file_number: Id) -> Response:
    with reading() as (workspace, connection):
        files = _files(connection, workspace.home, batch_id)
    if file_number > len(files):
        raise HTTPException(HTTPStatus.NOT_FOUND, f"Batch {batch_id} has no file {file_number}.")
    file = files[file_number - 1]
    if file.state == "moved":
        message = f"{file.entry.path} has been moved or deleted since the batch was built."
        raise HTTPException(HTTPStatus.GONE, message)
    return download(file.path)


def _files(connection: Connection, home: Path, batch_id: int) -> list[BatchFile]:
    return [BatchFile(row, home / row.path) for row in rows(connection, _FILES, batch_id=batch_id)]
