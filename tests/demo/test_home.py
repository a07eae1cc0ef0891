import pytest

from sharedprint.config import load_config
from sharedprint.demo.home import claim_home
from sharedprint.errors import SharedPrintError, UsageError


def test_a_folder_with_other_things_in_it_is_left_alone(tmp_path):
    (tmp_path / "warehouse.sqlite").write_text("a year of work")
    for path in (tmp_path, tmp_path / "warehouse.sqlite"):
        with pytest.raises(UsageError, match="not the demo's own folder"), claim_home(path):
            pass
    assert [path.read_text() for path in tmp_path.iterdir()] == ["a year of work"]


def test_its_own_folder_starts_afresh_without_following_links(tmp_path):
    (tmp_path / "elsewhere").mkdir()
    (tmp_path / "elsewhere/kept").touch()
    with claim_home(tmp_path / "demo") as home:
        home.start_afresh()
        (home.path / "warehouse.sqlite").touch()
        (home.path / "link").symlink_to(tmp_path / "elsewhere")
    with claim_home(tmp_path / "demo") as home:
        home.start_afresh()
    assert len(home.weeks) == 4
    assert not (home.path / "warehouse.sqlite").exists()
    assert (tmp_path / "elsewhere/kept").exists()


def test_one_user_at_a_time(tmp_path):
    with (
        claim_home(tmp_path),
        pytest.raises(SharedPrintError, match="is using"),
        claim_home(tmp_path),
    ):
        pass


def test_a_librarys_rules_are_tried_but_never_its_servers(tmp_path, configure):
    policy = configure("""
        warehouse.url = "sqlite:///real.sqlite"
        oclc.connection = "the_real_oclc"
        gate.rejects = { max_share = 0.5, min_count = 3 }
        jrnl.columns.gaps = { oclc_number = 'Nº "OCLC"', issn = 'A\\B' }
    """)
    with claim_home(tmp_path / "demo") as home:
        home.start_afresh(policy)
    used = load_config(home=home.path)
    assert (used.gate, used.jrnl, used.retention) == (policy.gate, policy.jrnl, policy.retention)
    assert (used.warehouse.url, used.oclc.connection) == ("", "oclc_sftp")
