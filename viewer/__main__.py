"""`python -m viewer` is the same as `dropscope-gui`."""

from viewer.app import main

if __name__ == "__main__":
    main()
