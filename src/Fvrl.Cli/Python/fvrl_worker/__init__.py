"""Steps the states of a simulator in Python for the fvrl tool. docs/reference/workers.md gives the protocol."""
