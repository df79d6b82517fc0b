"""A Matplotlib figure that can be shown although pyplot did not make it."""

import io
from typing import Any

from matplotlib.figure import Figure


class ShowableFigure(Figure):
    def show(self, warn: bool = True) -> None:
        """Open the figure in a window, and wait until it is closed."""
        from matplotlib import pyplot

        if self.canvas.manager is None:
            itself: Any = lambda *_, **__: self  # noqa: E731
            pyplot.figure(FigureClass=itself)
        pyplot.show()

    def _repr_png_(self) -> bytes:
        """What Jupyter displays, even if nothing has set up its support for Matplotlib."""
        return png_of(self, dpi=100)


def png_of(figure: Figure, *, dpi: float) -> bytes:
    picture = io.BytesIO()
    figure.savefig(picture, format="png", dpi=dpi)
    return picture.getvalue()
