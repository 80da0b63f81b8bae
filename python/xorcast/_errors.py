"""What the engine raises and says."""

import logging
import warnings


class InvalidCode(ValueError):
    """Some user cannot decode the code, or it is no code for the instance at all."""

    __module__ = "xorcast"


def tell(notes: list[str], cautions: list[str]) -> None:
    """Notes go to the logger `xorcast`, and warnings to the caller of `run` or `generate`."""
    for note in notes:
        logging.getLogger("xorcast").warning("note: %s", note)
    for caution in cautions:
        warnings.warn(caution, stacklevel=3)
