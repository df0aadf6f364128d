"""How long work tells of itself, without knowing who listens."""


class Observer:
    """An observer hears how work is going. This one logs the messages and ignores the rest.

    All seconds are estimates for one core, by the same measure. Only their ratios need be good.
    """

    patience: float = 10
    """Work that should take more seconds than this is announced."""

    def say(self, message: str) -> None:
        import logging  # It is slow to import, and most calls have nothing to say.

        logging.getLogger("mertens").info(message)

    def warn(self, message: str) -> None:
        """Say that the request may not mean what its writer thinks."""
        import logging

        logging.getLogger("mertens").warning(message)

    def start(self, what: str, seconds: float, *, workers: int = 1, files: int = 0) -> None:
        """Note that a piece of work, such as "computing", takes the place of the one before."""

    def began(self, seconds: float) -> None:
        """Note how much is under way in all, if that is known. The clock moves a bar no further."""

    def worked(self, seconds: float) -> None:
        """Note that so much more of the piece is done."""

    def finished_file(self) -> None: ...
