"""Links, downloads, uploads and clips: what leaves the page, and what comes into it."""
