"""The forms of MARC: `binary`, `marcxml`, `mrk` and `marcjson`, each with four functions.

`is_this_format` looks at a file's first bytes. `frames` cuts the file into one frame per record
without parsing any. `parse` makes a record of a frame, or raises `Unreadable`. `salvage_id` finds
the 001 in a frame that could not be parsed.
"""
