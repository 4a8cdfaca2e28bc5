"""`diffy-svcomp check`: each function of a project against its contract, for every property at once."""
