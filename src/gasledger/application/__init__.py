"""Use cases: load, decide, save. The command line and the desk both call these."""
