from sharedprint.config import load_config


def test_init_writes_the_commented_default_where_it_is_found_and_never_overwrites(cli, tmp_path):
    assert cli("init").returncode == 0
    path = tmp_path / "sharedprint-home" / "sharedprint.toml"
    assert path.read_text().startswith("# ")
    assert load_config(path) == load_config()
    checked = cli("doctor")
    assert (checked.returncode, f"{path} is valid" in checked.stdout) == (0, True)
    path.write_text("# mine")
    assert (cli("init").returncode, path.read_text()) == (2, "# mine")


def test_doctor_says_what_to_mend(cli, sqlite_library):
    sqlite_library.configure('[melvyl]\nlocations_file = "absent.csv"')
    (sqlite_library.home / "outbox").touch()
    checked = cli("doctor", "--home", sqlite_library.home)
    faults = [line for line in checked.stdout.splitlines() if line.startswith("mend")]
    assert checked.returncode == 1
    assert ["absent.csv" in faults[0], "outbox" in faults[1]] == [True, True]


def test_a_misspelt_rule_is_refused_with_a_hint(cli, sqlite_library):
    sqlite_library.configure('[rules]\nisn-invalid = "off"')
    checked = cli("doctor", "--home", sqlite_library.home)
    assert (checked.returncode, "did you mean issn-invalid" in checked.stderr) == (2, True)
