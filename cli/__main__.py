"""`python -m creditnet.cli` is the same as `creditnet`."""

from .app import main

if __name__ == "__main__":
    raise SystemExit(main())
