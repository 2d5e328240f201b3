"""The exceptions. Their messages are those of the command line."""


class FuzzyqError(Exception):
    """Anything that fuzzyq could not do."""


class InputError(FuzzyqError, ValueError):
    """A scenario or an argument is wrong, or asks for more than the limits allow."""
