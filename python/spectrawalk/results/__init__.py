"""What the tasks return. An attribute is a key of the program's JSON, which docs/commands.md lists.

Results are plain data, so they can be pickled, and they outlive their bodies. A number that is not
known is NaN, and anything else that is absent is None.
"""
