from docs.generate import pages


def test_the_rule_list_and_the_data_dictionary_agree_with_the_code():
    for path, page in pages().items():
        assert path.read_text(encoding="utf-8") == page, "Run `make docs`."
