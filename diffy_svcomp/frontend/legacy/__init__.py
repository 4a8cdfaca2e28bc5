"""The meaning of C, as statements of the IR. All of it is trusted; `frontend.lower` is the way in.

Read `ctype` and `values` for the vocabulary, `memory` and `pointers` for the model of memory, then
`expressions`, `statements` and `calls`. `jumps` and `uninitialised` tidy the result.
"""
