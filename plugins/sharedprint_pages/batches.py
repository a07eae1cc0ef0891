"""The batches built for each receiver, and their files.

A file is asked for by its batch and its place in that batch. Only the ledger supplies paths.
"""

from http import HTTPStatus
from pathlib import Path
from typing import NamedTuple

from fastapi import APIRouter, HTTPException, Request, Response
from sqlalchemy import Connection

from sharedprint.pipeline.delivery import RECEIVERS
from sharedprint_pages.paging import page_of_query
from sharedprint_pages.parameters import Filter, Id, PageNumber
from sharedprint_pages.responses import download, render
from sharedprint_pages.warehouse import Row, reading, rows, where

router = APIRouter()

_BATCH = "SELECT * FROM deliveries WHERE batch_id = :batch_id"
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
    query = f"SELECT * FROM deliveries WHERE {where(receiver=receiver)} ORDER BY batch_id DESC"
    with reading() as (_, connection):
        batches = page_of_query(connection, query, page, receiver=receiver)
    return render(request, "batches.html", batches=batches, receiver=receiver, receivers=RECEIVERS)


@router.get("/batches/{batch_id}")
def show_batch(request: Request, batch_id: Id) -> Response:
    with reading() as (workspace, connection):
        found = rows(connection, _BATCH, batch_id=batch_id)
        files = _files(connection, workspace.home, batch_id)
    if not found:
        message = f"There is no batch {batch_id}. A held batch is replaced at each build."
        raise HTTPException(HTTPStatus.NOT_FOUND, message)
    return render(request, "batch.html", batch=found[0], files=files)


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
