"""The exceptions of symff, all derived from `SymffError`."""


class SymffError(Exception):
    """Every error that symff raises on purpose is of this class."""


class InputError(SymffError, ValueError):
    """An argument or a file is not valid."""


class ModelError(InputError):
    """An S-matrix breaks an axiom, or has a pole that the bootstrap cannot account for."""


class LimitError(SymffError):
    """The request is past a documented size limit."""


class PoleError(SymffError, ZeroDivisionError):
    """A function was evaluated on one of its poles."""


class InconsistentError(SymffError):
    """The form-factor equations have no solution."""


class UnderdeterminedError(SymffError):
    """The form-factor equations leave `dimension` parameters free."""

    def __init__(self, message: str, dimension: int = 0) -> None:
        super().__init__(message)
        self.dimension = dimension


class UnwritableError(InputError, FileNotFoundError):
    """A file cannot be written. Programs may catch it as either of its bases."""


class SymffWarning(UserWarning):
    """A number is returned, but does not mean what one would assume."""


class UnknownModelError(InputError):
    """The catalogue has no model of this name."""


class UnknownParameterError(InputError):
    """A model has no parameter of this `name`."""

    def __init__(self, message: str, name: str = "") -> None:
        super().__init__(message)
        self.name = name
