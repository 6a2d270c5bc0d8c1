"""`python -m treenail`."""

from treenail.cli.main import main

if __name__ == "__main__":
    main(prog_name="treenail")
