"""What the resource constraints share.

A task starts between `est` and `lst`, and ends between `ect` and `lct`. It lasts `d`, uses `r`
and has energy `d * r`, all read at their smallest. Its compulsory part is `[lst, ect)`.
"""
