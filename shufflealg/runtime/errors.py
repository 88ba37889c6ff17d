"""The errors that the package raises."""


class ShuffleAlgError(Exception):
    """Base of every error that shufflealg raises on purpose."""


class InvalidValueError(ShuffleAlgError, ValueError):
    """An argument has the right type and a value that cannot be used."""


class InvalidTypeError(ShuffleAlgError, TypeError):
    """An argument is the wrong kind of thing."""


class TooLargeError(ShuffleAlgError, ValueError):
    """The work is estimated to pass a limit; ``limits`` raises the limit."""


class WorkerError(ShuffleAlgError, RuntimeError):
    """A job that was given to an executor did not come back."""
