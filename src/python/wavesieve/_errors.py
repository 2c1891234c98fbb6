"""What the package raises, and what it warns with."""


class WavesieveError(Exception):
    """A refusal or a fault. Its message names the cause and the remedy."""

    __module__ = "wavesieve"


class WavesieveWarning(UserWarning):
    """The call goes on, but it may not be what was meant."""

    __module__ = "wavesieve"
