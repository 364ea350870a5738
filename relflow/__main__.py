"""Lets ``python -m relflow`` stand for the ``relflow`` command."""

from ._cli import main

if __name__ == "__main__":
    main()
