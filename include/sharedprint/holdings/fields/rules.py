"""What can be wrong with the holdings that a record states."""

from sharedprint.findings import Rule

STATEMENT_REFUSED = Rule("statement-refused", "A holdings statement could not be read.")
STATEMENT_IN_DOUBT = Rule("statement-in-doubt", "A holdings statement was read with a doubt.")
ENUMERATION_UNMATCHED = Rule("enumeration-unmatched", "An 863-865 has no 853-855 with its link.")
CAPTIONS_UNMATCHED = Rule("captions-unmatched", "An 853-855 has no 863-865 with its link.", "note")
TEXT_DISAGREES = Rule("text-disagrees-with-pairs", "Textual holdings differ from the coded pairs.")
NOTE_UNREAD = Rule("missing-note-unread", "A note of missing pieces could not be applied.")
NOTE_IN_DOUBT = Rule("missing-note-in-doubt", "A note of missing pieces was read with a doubt.")
NOTE_OUTSIDE = Rule("noted-gap-outside", "A noted gap lies outside the stated holdings.", "note")
REVIEW_DISAGREES = Rule("review-disagrees", "A completeness review disagrees with the statement.")
MATERIALS_UNREAD = Rule("materials-unread", "A commitment's 583 $3 could not be read.")
MATERIALS_IN_DOUBT = Rule("materials-in-doubt", "A commitment's 583 $3 was read with a doubt.")
MATERIALS_NOT_HELD = Rule("materials-not-held", "A commitment's 583 $3 goes beyond the holdings.")
