"""The laws of errors, one to a file. Each is a formula and its derivatives; `Noise` adds the rest."""

from .log_normal import LogNormal
from .normal import Normal
from .one_sided import OneSided
from .student import Student

__all__ = ["LogNormal", "Normal", "OneSided", "Student"]
