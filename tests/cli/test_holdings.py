import json
import subprocess
import sys

import pytest

LINES = ["année 1–3,5", "", "Ask staff", "1950-"]


def test_json_follows_the_contract(cli):
    text = "v.6:no.1(1966),v.6:no.3(1966)-v.9(1969)"
    result = cli("holdings", text, "--json")
    assert json.loads(result.stdout) == {
        "statement": text,
        "status": "clean",
        "normalized": text,
        "first_year": 1966,
        "last_year": 1969,
        "is_open": False,
        "warnings": [],
        "gaps": [{"level": "issue", "from": [6, 2], "to": [6, 2], "text": "v.6:no.2"}],
    }


def test_explains_to_a_person(cli):
    assert cli("holdings", "1(1950)-3,6(1955)-: torn").stdout.splitlines() == [
        "Statement  1(1950)-3,6(1955)-: torn",
        "Status     warned: read, but check the warnings",
        "Held       v.1(1950)-v.3(1952),v.6(1955)",
        "Years      1950 to 1955",
        "Gaps       v.4(1953)-v.5(1954)  (volumes, to be reviewed)",
        "Warnings   A range has no end that can be read.",
        '           ": torn" was not understood.',
    ]


def test_a_refusal_is_a_result(cli):
    result = cli("holdings", "", "--json", stdin="v.1\n")
    assert (result.returncode, json.loads(result.stdout)["status"]) == (0, "refused")


@pytest.mark.parametrize(
    ("encoding", "line_end"),
    [("utf-8", "\n"), ("utf-8-sig", "\r\n"), ("utf-16", "\r\n"), ("cp1252", "\r")],
)
def test_one_json_line_for_each_line_of_input(encoding, line_end):
    command = [sys.executable, "-m", "sharedprint", "holdings"]
    data = line_end.join(LINES).encode(encoding)
    output = subprocess.run(command, input=data, capture_output=True, check=True).stdout
    results = [json.loads(line) for line in output.splitlines()]
    assert [result["statement"] for result in results] == LINES
    assert [result["status"] for result in results] == ["clean", "refused", "refused", "clean"]


def test_a_missing_configuration_is_reported(cli):
    result = cli("holdings", "v.1", "--config", "absent.toml")
    assert (result.returncode, result.stdout) == (2, "")
    assert "absent.toml" in result.stderr


def test_a_semicolon_is_a_gap_on_request_and_a_partial_volume_is_noted(cli):
    result = json.loads(cli("holdings", "v.1-v.3:no.2; v.5", "--semicolon-is-gap", "--json").stdout)
    assert (result["status"], [gap["text"] for gap in result["gaps"]]) == ("clean", ["v.4"])
    assert result["notes"] == ["The rest of v.3 may be lacking."]
