"""SFTP in and out, given a paramiko client."""

from sharedprint.transfer.connections import connect_from_environment
from sharedprint.transfer.download import FileChanged, download
from sharedprint.transfer.listing import RemoteFile, list_files, watch
from sharedprint.transfer.patterns import date_in_name, is_sidecar, matches_name
from sharedprint.transfer.session import Connect, Denied, MissingPath, SFTPClient, open_session
from sharedprint.transfer.upload import upload_and_rename, upload_in_place

__all__ = [
    "Connect",
    "Denied",
    "FileChanged",
    "MissingPath",
    "RemoteFile",
    "SFTPClient",
    "connect_from_environment",
    "date_in_name",
    "download",
    "is_sidecar",
    "list_files",
    "matches_name",
    "open_session",
    "upload_and_rename",
    "upload_in_place",
    "watch",
]
