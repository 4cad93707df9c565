"""`python -m dropscope` is the same as `dropscope`."""

from dropscope.cli import main

if __name__ == "__main__":
    main()
