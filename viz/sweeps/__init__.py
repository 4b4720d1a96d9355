"""The Experiments page: one parameter, a few values, many seeds."""
