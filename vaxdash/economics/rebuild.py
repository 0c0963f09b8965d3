"""`python -m vaxdash.economics.rebuild` builds `precomputed/economics`."""

from vaxdash.built_in.economics import main

if __name__ == "__main__":
    main()
