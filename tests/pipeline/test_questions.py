from markdown_it import MarkdownIt

from sharedprint.pipeline import delivery, loading, questions
from tests.support.records import bib, holdings

ANY = "{ max_share = 0, min_count = 1 }"
TITLE = "[Tide](http://x.test) <b>*notes*</b> {{ 6 * 7 }}"


def commit(library, count):
    numbers = range(1, count + 1)
    bibs = [bib(number, title=TITLE if number == 1 else None) for number in numbers]
    library.run(1, *bibs, *(holdings(100 + n, n, committed=True) for n in numbers), force=True)


def html_of(question):
    return MarkdownIt().render(question.markdown("/pages"))


def test_a_held_load_is_asked_about_with_its_titles_until_it_is_decided(sqlite_library):
    sqlite_library.configure(f"[gate]\nvanished_commitments = {ANY}")
    commit(sqlite_library, 2)
    sqlite_library.run(2, holdings(101, 1))
    with sqlite_library.open() as workspace:
        question = questions.about_load(workspace, 2)
        loading.withdraw(workspace, 2)
        assert questions.about_load(workspace, 2) is None
    assert question.subject == "Load 2 (ucla, 2026-01-12) is held. Release it?"
    assert '<a href="/pages/loads/2">' in html_of(question)
    assert "[Tide](http://x.test) &lt;b&gt;*notes*&lt;/b&gt; {{ 6 * 7 }}" in html_of(question)
    assert "Journal 2" not in html_of(question)


def test_a_held_batch_is_asked_about_with_its_titles_until_it_changes(sqlite_library):
    commit(sqlite_library, 23)
    sqlite_library.configure("[gate]\nvanished_commitments = { max_share = 1, min_count = 99 }")
    sqlite_library.run(2, *(holdings(100 + n, n) for n in range(1, 24)))
    with sqlite_library.open() as workspace:
        [held] = delivery.held_batches(workspace, "oclc")
        question = questions.about_batch(workspace, "oclc", held.token)
        [rebuilt] = delivery.build(workspace, "oclc")
        assert questions.batch_run_id(rebuilt.batch) == questions.batch_run_id(held.batch)
        sqlite_library.run(3, holdings(101, 1, committed=True))
        assert questions.about_batch(workspace, "oclc", held.token) is None
    assert question.subject == "Withdraw 23 of ZASSP's commitments from OCLC?"
    assert html_of(question).count('<a href="/pages/title?bib=ucla') == 20
    assert "<li>and 3 more</li>" in html_of(question)
