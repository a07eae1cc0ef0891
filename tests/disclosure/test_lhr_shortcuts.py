"""Most fields pass a quick test and skip the repairs. The two ways must agree."""

from hypothesis import given, settings
from hypothesis import strategies as st

from sharedprint.disclosure.lhr import data_fields, links
from sharedprint.quality.lhr_rules.standard import FAMILIES

_texts = st.sampled_from(["1", "v.1-v.9", "sr", "a b"] * 4 + ["", " x", "x ", "é", "a\nb"])
_subfields = st.lists(st.tuples(st.sampled_from("aaabbhiz8xAq"), _texts), min_size=1, max_size=3)


@settings(max_examples=500)
@given(
    st.sampled_from(sorted(data_fields._FAULTLESS)),
    st.text("  0137", min_size=2, max_size=2),
    _subfields,
)
def test_a_public_field_is_what_the_repairs_would_give(tag, indicators, subfields):
    value = (indicators + "".join(f"\x1f{code}{text}" for code, text in subfields)).encode()
    findings = []
    quick = data_fields.public_field(tag, value, findings)
    assert (quick, tuple(findings)) == data_fields._repaired(tag, value)


def _linked(indicators, numbers):
    forms = st.sampled_from(
        ["\x1f8{}\x1fa1"] * 6 + ["\x1fa1\x1f8{}", "\x1f8{}\x1fa1\x1f82", "\x1fa1"]
    )
    field = st.builds(lambda form, n: (indicators + form.format(n)).encode(), forms, numbers)
    return st.lists(field, min_size=1, max_size=3)


@settings(max_examples=500)
@given(
    _linked("20", st.sampled_from(["1", "1", "1", "2", "0", "01"])),
    _linked("30", st.sampled_from(["1.1", "1.2", "1.3", "2.1", "1.01", "0.1", "1"])),
)
def test_links_are_what_the_repairs_would_give(captions, enumerations):
    quick, careful = ({"853": list(captions), "863": list(enumerations)} for _ in range(2))
    quick_findings, careful_findings = [], []
    links.repair_links(quick, quick_findings)
    links._repair_family(FAMILIES[0], careful, careful_findings)
    assert (quick, quick_findings) == (careful, careful_findings)
