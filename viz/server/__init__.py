"""How one server is shared among many tabs."""
