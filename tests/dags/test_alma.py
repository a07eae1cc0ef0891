import pytest

from sharedprint.config.starter import starter_text
from tests.exports.test_other_systems import copy, publish, title

pytestmark = pytest.mark.airflow


def test_an_alma_source_goes_through_the_dags_to_every_registry(site):
    settings = starter_text("alma", "XXSP", "XX", ["EAST"])
    site.configure(settings)
    site.connections["catalogue_sftp"] = site.server.connection
    publish(site.server.root, 1, "new_1.xml", title(1, *copy(221)))
    publish(site.server.root, 1, "new_2.xml", title(1, *copy(222)), title(2, *copy(223)))
    publish(site.server.root, 1, "delete", title(3, status="d"))
    assert site.run("voyager_weekly", 1, sources=["main"]).state == "success"
    assert site.run("disclosure").state == "success"
    library = site.library
    assert [each.record_id for each in library.new_records("oclc")] == ["221", "222", "223"]
    assert len(library.new_records("papr")) == 3
    assert [row["OCLC"] for row in library.new_rows("jrnl", "holdings.csv")] == ["1001", "1002"]
