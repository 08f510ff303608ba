"""What the name of a top says: which formation it is, or that it is a fault."""

import re


def formation_key(name: str) -> str:
    """A formation's name without differences of case or spacing, to match it between wells."""
    return " ".join(name.casefold().split())


def is_fault(name: str) -> bool:
    """Whether a top is named as a fault, which is no formation.

    >>> is_fault("Normal fault"), is_fault("Thrust 2"), is_fault("Faulty Sandstone")
    (True, True, False)
    """
    return bool(re.fullmatch(r"(\w+ )?(fault|thrust)( \w+)?", formation_key(name)))


def is_thrust(name: str) -> bool:
    """Whether a top is named as a fault that puts old rock on young."""
    return is_fault(name) and bool(re.search("reverse|thrust", formation_key(name)))
