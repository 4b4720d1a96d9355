"""The folders in which experiments keep their results."""
