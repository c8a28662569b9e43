"""`python -m helpers` is `reproduce`, for where the scripts folder is not on the PATH."""

from helpers.pipeline.cli.main import main

if __name__ == "__main__":
    raise SystemExit(main())
