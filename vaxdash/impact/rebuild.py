"""`python -m vaxdash.impact.rebuild` builds `precomputed/impact`."""

from vaxdash.built_in.impact import main

if __name__ == "__main__":
    main()
