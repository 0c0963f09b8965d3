"""`python -m vaxdash` is the same as `vaxdash`."""

from vaxdash.cli import main

if __name__ == "__main__":
    main()
