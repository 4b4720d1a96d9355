"""The page on which users drop their own tables."""
