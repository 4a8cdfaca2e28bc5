"""Following violation witnesses through their programs, by the formats' strictest reading.

It shares no code with the verifier's front end or with `diffy_svcomp.witness`. The YAML witness is
built into the program's text, as Witch does it, and gcc runs that; GraphML is walked beside a native run.
"""
