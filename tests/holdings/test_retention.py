import pytest
from hypothesis import given
from hypothesis import strategies as st

from sharedprint.holdings.retention import read_policy, translate
from sharedprint.holdings.retention.legacy import TABLE
from tests.support.lhrs import LEADER, codes, lhr, lines_of, recoded, with_008


def coded(code, *lines, location="yr", notes="", leader=LEADER):
    """Uncommitted holdings, incomplete and of unknown retention, with a legacy code."""
    fixed = [] if any(line.startswith("008") for line in lines) else [with_008(12, "0   2")]
    return lhr("583", f"852 0  $b{location}$xr={code}{notes}", *fixed, *lines, leader=leader)


def policy_codes(translation):
    return translation.record.control("008")[12:17]


def staff_notes(translation):
    return translation.record.subfields("852", "x")[1:]


def test_the_008_is_decoded_into_words(config):
    policy = read_policy(lhr("583", "008 9907255g    6l2y3001lbeng0990725"), config.retention)
    assert policy._asdict() == {
        "receipt_status": "not currently received",
        "general_retention": "retained for a limited period",
        "specific_retention": "latest 2 years",
        "completeness": "scattered",
        "lending_policy": "limited lending policy",
        "reproduction_policy": "will not reproduce",
        "is_permanent": False,
        "legacy_code": None,
        "findings": (),
    }


@pytest.mark.parametrize("line", ["008", "008 990725", "008 990725|||||||||||||||||||||||||||"])
def test_an_absent_or_unfilled_008_says_nothing(config, line):
    assert not any(read_policy(lhr(line), config.retention))


@pytest.mark.parametrize(
    ("general", "is_permanent"),
    [("8", True), ("0", None), ("1", None), (" ", None), *[(code, False) for code in "234567"]],
)
def test_a_commitment_on_holdings_that_are_not_kept_is_a_finding(config, general, is_permanent):
    policy = read_policy(lhr(with_008(12, general)), config.retention)
    assert policy.is_permanent is is_permanent
    expected = ["retention-contradicts-commitment"] if is_permanent is False else []
    assert codes(policy.findings) == expected


def test_the_policy_follows_a_legacy_code_rather_than_the_008(config):
    policy = read_policy(lhr("852 0  $bsr$xr=6.04"), config.retention)
    assert (policy.legacy_code, policy.specific_retention) == ("6.04", "latest 4 months")
    assert codes(policy.findings) == [
        "retention-contradicts-commitment",
        "retention-policy-replaced",
    ]


@pytest.mark.parametrize(
    ("code", "location", "expected"),
    [
        ("8.0", "yr", "8   2"),
        ("8.09", "per", "8   2"),
        ("8.09", "muper", "8   2"),
        ("8.09", "sci per", "6   0"),
        ("8.09", "sci$cper", "6   0"),
        ("8.09", "SCI PRR", "6l1y0"),
        ("8.09", "prr", "6l1y0"),
        ("8.1", "yr", "6l1y0"),
        ("8.2", "yr", "6l2y0"),
        ("8.5", "yr", "6l5y0"),
        ("8.10", "yr", "6   0"),
        ("8.15", "yr", "6   0"),
        ("8.20", "yr", "6   0"),
        ("6.01", "yr", "6l1y0"),
        ("6.04", "yr", "6l4m0"),
        ("6.06", "yr", "6l6m0"),
        ("6.1", "yr", "6l1y0"),
        ("6.2", "yr", "6l2y0"),
        ("6.8", "yr", "5   0"),
        ("6.9", "yr", "4   0"),
    ],
)
def test_every_row_of_the_table(config, code, location, expected):
    source = coded(code, location=location)
    translation = translate(source, config.retention)
    assert translation.is_changed
    assert translation.record.control("008") == recoded(source.control("008"), 12, expected)


def test_completeness_does_not_apply_to_a_monograph(config):
    monograph = coded("8.0", leader=recoded(LEADER, 6, "x"))
    assert policy_codes(translate(monograph, config.retention)) == "8   4"


def test_the_configuration_chooses_where_the_table_does_not(configure):
    settings = configure(
        '[retention]\nunit = "e"\nscience_periodicals_policy = "l1y"\n'
        'science_reading_room_policy = "l6m"'
    ).retention
    for source, expected in [
        (coded("8.1"), "6l1e0"),
        (coded("6.01"), "6l1e0"),
        (coded("8.09", location="sci per", notes="$xbd"), "6l1y0"),
        (coded("8.09", location="sci prr"), "6l6m0"),
    ]:
        translation = translate(source, settings)
        assert policy_codes(translation) == expected
        assert codes(translation.findings) == ["retention-unit-chosen"]


def test_a_unit_that_a_cataloguer_chose_is_kept(config):
    translation = translate(coded("8.1", with_008(12, "6l1i0")), config.retention)
    assert (translation.is_changed, translation.findings) == (False, [])


def test_science_periodicals_without_a_binding_code_are_reported(config):
    translation = translate(coded("8.09", location="sci per"), config.retention)
    assert "retention-binding-code-missing" in codes(translation.findings)
    assert staff_notes(translation) == []


def test_transfer_notes(config, configure):
    settings = configure('[retention]\ntransfer_to = { "yr*" = "sr" }').retention
    assert staff_notes(translate(coded("8.15"), settings)) == [
        "Retain 15 years in yr; transfer to sr"
    ]
    assert staff_notes(translate(coded("8.1"), settings)) == ["Transfer to sr"]
    assert staff_notes(translate(coded("8.2"), settings)) == []

    undecided = translate(coded("8.10"), config.retention)
    assert staff_notes(undecided) == ["Retain 10 years in yr"]
    assert codes(undecided.findings) == ["retention-transfer-unknown"]
    assert staff_notes(translate(undecided.record, settings)) == [
        "Retain 10 years in yr; transfer to sr"
    ]


def test_a_transfer_note_by_staff_is_not_doubled(config):
    note = "retain 20 years in stacks; transfer to annex"
    translation = translate(coded("8.20", notes=f"$x{note}"), config.retention)
    assert (staff_notes(translation), translation.findings) == ([note], [])


@pytest.mark.parametrize(
    ("source", "code"),
    [
        (coded("8"), "retention-code-unknown"),
        (coded("8.100"), "retention-code-unknown"),
        (coded("6.10"), "retention-code-unknown"),
        (coded("8.09"), "retention-location-unknown"),
        (coded("8.0", notes="$zr=6.1"), "retention-codes-conflict"),
    ],
)
def test_what_the_table_cannot_decide_is_left_alone(config, source, code):
    translation = translate(source, config.retention)
    assert (translation.record, translation.is_changed) == (source, False)
    assert codes(translation.findings) == [code]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("$zR = 6.2.", "6.2"),
        ("$xbd;r=8.10;c=2", "8.10"),
        ("$x(r=8.1)", "8.1"),
        ("$xvendor=8.1", None),
        ("$uhttp://example.org/?r=8.1", None),
    ],
)
def test_where_a_code_is_recognised(config, text, expected):
    assert read_policy(lhr(f"852 0  $byr{text}"), config.retention).legacy_code == expected


def test_a_record_without_an_008_gets_one_in_tag_order(config):
    translated = translate(coded("6.9", "008"), config.retention).record
    assert translated.tags == sorted(translated.tags)
    assert translated.control("008")[12] == "4"
    assert len(translated.control("008")) == 32


@given(
    code=st.sampled_from([*TABLE, "8.09", "7.7"]),
    location=st.sampled_from(["yr", "per", "prr", "sci per", "sci prr", ""]),
    fixed=st.text("068 l1ye|", max_size=40),
    destination=st.sampled_from([{}, {"*": "sr"}]),
)
def test_translating_twice_changes_nothing_more(config, code, location, fixed, destination):
    settings = config.retention.model_copy(update={"transfer_to": destination})
    source = coded(code, f"008 {fixed}", location=location)
    before = lines_of(source)
    once = translate(source, settings).record
    assert not translate(once, settings).is_changed
    assert lines_of(source) == before
