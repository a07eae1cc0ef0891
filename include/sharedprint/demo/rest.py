"""A client for the REST API of an Airflow on loopback."""

import json
from dataclasses import dataclass
from functools import cached_property
from typing import Any
from urllib.error import HTTPError
from urllib.request import ProxyHandler, Request, build_opener

from sharedprint.errors import SharedPrintError

# A proxy named in the environment could not reach our loopback, and must not see the password.
_OPENER = build_opener(ProxyHandler({}))


@dataclass
class AirflowApi:
    url: str
    username: str
    password: str

    @cached_property
    def token(self) -> str:
        login = {"username": self.username, "password": self.password}
        return str(self._send("POST", "/auth/token", login, {})["access_token"])

    def call(self, method: str, path: str, body: Any = None) -> Any:
        """`path` follows /api/v2, as in "/dags/disclosure/dagRuns"."""
        return self._send(method, f"/api/v2{path}", body, {"Authorization": f"Bearer {self.token}"})

    def unpause(self, dag_id: str) -> None:
        self.call("PATCH", f"/dags/{dag_id}", {"is_paused": False})

    def _send(self, method: str, path: str, body: Any, headers: dict[str, str]) -> Any:
        data = None if body is None else json.dumps(body).encode()
        headers = {"Content-Type": "application/json", "Accept": "application/json", **headers}
        request = Request(self.url + path, data, headers, method=method)
        try:
            with _OPENER.open(request, timeout=60) as response:
                return json.loads(response.read() or "null")
        except HTTPError as error:
            detail = error.read().decode(errors="replace")
            raise SharedPrintError(
                f"Airflow answered {method} {path} with {error.code}: {detail}"
            ) from None
