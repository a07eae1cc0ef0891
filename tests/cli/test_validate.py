import json
from datetime import date

import pytest
from typer.testing import CliRunner

from sharedprint.cli.validate import app
from sharedprint.disclosure.lhr import Placement, Title, build_lhr, delete_lhr, for_oclc
from sharedprint.marc.identifiers import issn_of, oclc_number_of
from sharedprint.marc.reading import read_file
from sharedprint.quality.lhr_rules import check_lhr
from tests.support.lhrs import COMMITMENT, lhr, with_008
from tests.support.records import bib, write_marc

OCLC_NAME = "1234567.ZASSP.20260105.mrc"
PAPR_NAME = "ZASSP.voyager.archived.20260105.mrc"


@pytest.fixture
def validate(tmp_path):
    def run(records, *options, name="lhrs.mrc"):
        path = write_marc(tmp_path / name, *records)
        result = CliRunner().invoke(app, [str(path), "--json", *options], catch_exceptions=False)
        report = json.loads(result.stdout)
        assert result.exit_code == (0 if report["is_valid"] else 1)
        return report

    return run


def found(report):
    return [(each["position"], each["code"], each["severity"]) for each in report["findings"]]


def test_the_report_names_each_fault_and_who_would_refuse(validate, tmp_path):
    report = validate([lhr(), lhr("001 502", "866 31 $av.1-v.9")])
    assert report == {
        "file": str(tmp_path / "lhrs.mrc"),
        "receiver": None,
        "is_valid": False,
        "records": 2,
        "blocked_records": 1,
        "counts": {"blocking": 1, "warning": 0, "note": 0},
        "findings": [
            {
                "position": 2,
                "record_id": "502",
                "code": "link-missing",
                "severity": "blocking",
                "blocks": ["oclc"],
                "message": "Begin 866 with $8: a linking number, usually 0.",
                "excerpt": "866 $a v.1-v.9",
            }
        ],
    }


@pytest.mark.parametrize(
    ("record", "passes"),
    [
        (lhr(), "unknown oclc papr"),
        (lhr("035"), "unknown papr"),
        (lhr("022"), "unknown oclc papr"),
        (lhr("022", "035"), ""),
        (lhr("583", "852 0  $aCLU$byr"), "unknown oclc"),
        (lhr("583", "035", "852 0  $aCLU$byr"), ""),
        (lhr("583"), "oclc"),
        (lhr("852 0  $aZASSP"), "papr"),
        (delete_lhr(lhr()), "unknown oclc"),
        (delete_lhr(lhr("035")), ""),
        (bib(7), ""),
    ],
)
def test_who_takes_what(validate, record, passes):
    verdicts = {
        "unknown": validate([record]),
        "oclc": validate([record], "--receiver", "oclc", name=PAPR_NAME),
        "papr": validate([record], "--receiver", "PAPR"),
    }
    assert [name for name, report in verdicts.items() if report["is_valid"]] == passes.split()
    assert validate([record], name=OCLC_NAME)["findings"] == verdicts["oclc"]["findings"]
    assert validate([record], name=PAPR_NAME)["findings"] == verdicts["papr"]["findings"]


def test_checks_across_records(validate):
    report = validate(
        [
            lhr("014 1  $a1007$bOCoLC"),
            lhr("001 502"),
            lhr("001 503", "035", "014 1  $a1007$bOCoLC"),
            lhr("001 502"),
            lhr("001 502", "852 0  $aCLUSP$byr"),
        ]
    )
    assert found(report) == [
        (3, "oclc-number-moves", "blocking"),
        (4, "lhr-id-repeated", "blocking"),
        (5, "symbols-mixed", "warning"),
    ]


def test_holdings_and_retention_are_read_too(validate):
    report = validate([lhr("866 30 $80$aAsk at the desk", with_008(12, "6"))])
    assert [code for _, code, _ in found(report)] == [
        "statement-refused",
        "retention-contradicts-commitment",
    ]


def test_the_library_can_raise_and_silence_rules(validate, tmp_path):
    settings = tmp_path / "rules.toml"
    settings.write_text('[rules]\ncommitment-expired = "blocking"\nownership-missing = "off"')
    expired = lhr("561", COMMITMENT.replace("2035", "2015"))
    assert validate([expired])["is_valid"]
    assert found(validate([expired], "--config", settings)) == [
        (1, "commitment-expired", "blocking")
    ]


def test_an_empty_file_fails_unless_it_tells_papr_that_nothing_is_left(validate):
    assert found(validate([])) == [(None, "lhr-file-empty", "blocking")]
    assert found(validate([], name=PAPR_NAME)) == [(None, "papr-extract-empty", "warning")]


def test_a_collection_analysis_needs_no_commitment_and_no_oclc_number(validate):
    report = validate([lhr("583", "035")], name=PAPR_NAME.replace("archived", "analysis"))
    assert found(report) == [(1, "oclc-number-missing", "warning")]


def test_a_truncated_record_fails_and_its_neighbour_is_still_checked(cli, tmp_path):
    path = write_marc(tmp_path / "cut.mrc", lhr("561"), lhr("001 502"))
    path.write_bytes(path.read_bytes()[:-150])
    result = cli("validate", path)
    assert result.returncode == 1
    assert "ownership-missing" in result.stdout
    assert "blocking lhr-unreadable" in result.stdout
    assert result.stdout.endswith("Records: 2 read, 1 blocked.\n")


def test_repeated_warnings_are_counted_rather_than_listed(tmp_path):
    records = [lhr(f"001 {number}", "561") for number in range(8)]
    path = str(write_marc(tmp_path / "lhrs.mrc", *records))
    brief, full = (CliRunner().invoke(app, [path, *more]).stdout for more in ([], ["--all"]))
    assert (brief.count("Add a 561"), full.count("Add a 561")) == (5, 8)
    assert "8  warning   ownership-missing" in brief


def test_a_missing_file_is_wrong_usage(cli):
    result = cli("validate", "absent.mrc")
    assert (result.returncode, result.stderr) == (2, "The file absent.mrc does not exist.\n")


@pytest.mark.parametrize("receiver", ["oclc", "papr"])
def test_real_commitments_become_files_that_pass(validate, corpus, config, receiver):
    entries = list(read_file(corpus / "lhr" / "commitments.mrk"))
    sent = []
    for source in {entry.record_id: entry.record for entry in entries}.values():
        title = Title(oclc_number_of(source), issn_of(source), None)
        record = build_lhr(source, title, Placement("CLUSP", "", "CLU")).record
        findings = check_lhr(for_oclc(record, config), config, date(2026, 1, 5))
        if not any(receiver in each.blocked_receivers(config.rules) for each in findings):
            sent.append(for_oclc(record, config) if receiver == "oclc" else record)
    assert len(sent) >= 0.97 * len(entries)
    assert validate(sent)["is_valid"]
    assert validate(sent, "--receiver", receiver)["is_valid"]


def test_papr_is_warned_of_two_lhrs_for_one_title_and_location(validate):
    records = [lhr(), lhr("001 502"), lhr("001 503", "852 0  $aZASSP$bsrucl")]
    assert found(validate(records, name=PAPR_NAME)) == [(2, "title-repeated", "warning")]


def test_a_home_gives_its_configuration_and_the_command_says_which(tmp_path):
    path = write_marc(tmp_path / "lhrs.mrc", lhr(COMMITMENT.replace("UCL Shared Print", "EAST")))
    (tmp_path / "sharedprint.toml").write_text('[programs]\nknown = ["EAST"]\nrequired = []\n')
    own = CliRunner().invoke(app, [str(path), "--home", str(tmp_path)]).stdout
    assert str(tmp_path / "sharedprint.toml") in own
    assert "program-unknown" not in own
    default = CliRunner().invoke(app, [str(path)]).stdout
    assert "the default configuration" in default
    assert "program-unknown" in default
