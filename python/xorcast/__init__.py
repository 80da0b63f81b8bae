"""Benchmarks delivery schemes for coded caching at finite file size.

>>> import xorcast
>>> rows = xorcast.run(files=4, users=8, packets=220, memory=1, schemes=["mhcd", "ahglc"], trials=100)
>>> instance = xorcast.generate(files=4, users=8, packets=220, memory=1)
>>> xorcast.verify(instance, xorcast.deliver(instance, "ahglc"))

A seed gives exactly the numbers that it gives on the command line.
"""

from . import _engine, _forks, gf2
from ._delivery import Bound, bound, cover_bound, deliver, generate, read_instance, verify
from ._errors import InvalidCode
from ._model import Code, Instance
from ._run import run
from ._scale import scale

__all__ = [
    "Bound",
    "Code",
    "Instance",
    "InvalidCode",
    "bound",
    "cover_bound",
    "deliver",
    "generate",
    "gf2",
    "read_instance",
    "run",
    "scale",
    "verify",
]
__version__: str = _engine.VERSION

_forks.watch_for_forks()
