"""`python -m diffy_svcomp`."""

from diffy_svcomp.cli import run

if __name__ == "__main__":
    run()
