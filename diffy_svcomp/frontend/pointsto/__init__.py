"""What each pointer may address, and so how each object is laid out.

The lowering checks whatever it takes from here: if a pointer goes where the analysis did not
expect it, or an access does not fit a layout, that is `Unsupported` and not a wrong program.
"""
