import pytest

from sharedprint.config import default_config_text, load_config
from sharedprint.errors import UsageError


def test_the_default_is_uclas(config):
    assert list(config.sources) == ["ucla", "ema", "ftv"]
    assert [config.location("ucla", code).symbol for code in ("SRucl", "yr")] == ["ZASSP", "CLUSP"]


def test_a_file_overlays_settings_but_replaces_sources_and_lists(configure):
    config = configure(
        '[sources.main]\nany_org_code = true\n[papr]\nils = "alma"\n[programs]\nrequired = []'
    )
    assert list(config.sources) == ["main"]
    assert (config.papr.ils, config.papr.cadence, config.programs.required) == (
        "alma",
        "weekly",
        [],
    )


@pytest.mark.parametrize(
    ("source", "symbol", "programs", "required"),
    [
        ('[sources.main]\nlayout = "alma"', "XXUSP", "", []),
        ('[sources.main]\nlayout = "alma"', "XXUSP", 'required = ["EAST"]', ["EAST"]),
        ('[sources.main]\nlayout = "alma"', "CRUSP", "", ["UCL Shared Print"]),
        ("[sources.main]\nany_org_code = true", "XXUSP", "", ["UCL Shared Print"]),
        ("[symbols.CLU]\nshared_print = false", "XXUSP", "", ["UCL Shared Print"]),
    ],
)
def test_a_library_outside_uc_inherits_no_programs(configure, source, symbol, programs, required):
    location = f'[[locations]]\nmatch = "*"\nsymbol = "{symbol}"\n[symbols.{symbol}]'
    own = configure(f"{source}\n{location}\n[programs]\n{programs}").programs
    assert own.required == required
    assert bool(own.known) == bool(own.reviews) == ("UCL Shared Print" in required)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
def test_a_file_saved_on_windows_reads_the_same(tmp_path, encoding):
    text = default_config_text().replace("UCLA Shared Print in Place", "Université")
    path = tmp_path / "saved.toml"
    path.write_bytes(f"{text}\x1a".replace("\n", "\r\n").encode(encoding))
    assert load_config(path).symbols["CLUSP"].name == "Université"


def test_a_stray_byte_spoils_nothing_but_another_code_page_is_refused(tmp_path):
    path = tmp_path / "saved.toml"
    path.write_bytes('[papr]\nfolder = "dépôt" # caf'.encode() + b"\xe9")
    assert load_config(path).papr.folder == "dépôt"
    path.write_bytes('[papr]\nfolder = "a#b" # "архив"'.encode("cp1251"))
    assert load_config(path).papr.folder == "a#b"
    path.write_bytes('[papr]\nfolder = "#архив"'.encode("cp1251"))
    with pytest.raises(UsageError, match="save it as UTF-8"):
        load_config(path)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('[papr]\ncadance = "weekly"', r"papr.cadance is not a known key \(did you mean cadence"),
        ('[papr]\ncadence = "daily"', "papr.cadence"),
        ("[symbols.ZASSP]\n[symbols.CLU]", "CLUSP is used"),
        ('[symbols."../x"]', "only letters and digits"),
        ("[symbols.X]\ncollection_id = 123", "seven digits"),
        ('[sources.a]\nany_org_code = true\ncampus_symbol = "CLUSP"', "shared_print = false"),
        ("[gate]\nvolume_factor = inf", "gate.volume_factor"),
        ("[sources.a]\nmelvyl = false", "org_codes"),
        ('[sources.a]\nany_org_code = true\nchanges = ["*.mrc"]', "yymmdd"),
        ("[papr]\nils = “alma”", "curly quotes"),
        ('[melvyl]\nlocations_file = "C:\\Users\\x.csv"', "single quotes"),
        ('[jrnl.columns.gaps]\ngaps = "Gaps"', "issn and oclc_number"),
    ],
)
def test_a_fault_is_named(configure, text, cause):
    with pytest.raises(UsageError, match=cause):
        configure(text)
