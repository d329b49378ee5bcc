"""Each task: from its keywords to the library's call, and from that call's result to Python's."""
