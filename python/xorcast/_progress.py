"""The progress bar."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager


@contextmanager
def progress_bar(is_wanted: bool | None, unit: str) -> Iterator[Callable[[int, int], None]]:
    """Gives a function of the units done and their total. By default it draws only in a terminal or a notebook."""
    if is_wanted is None:
        is_wanted = "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty())
    if not is_wanted:
        yield lambda done, total: None
        return

    # Imported here, as it takes longer than a short run.
    from tqdm import tqdm

    with tqdm(unit=f" {unit}", delay=0.3, leave=False, miniters=0) as bar:

        def show(done: int, total: int) -> None:
            bar.total = total
            bar.update(done - bar.n)

        yield show
