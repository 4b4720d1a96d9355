"""A session as data for the browser. A frame holds all that is on screen, and nothing older."""
