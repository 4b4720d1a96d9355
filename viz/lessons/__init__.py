"""Guided lessons and each economy's About panel. Both are data files."""
