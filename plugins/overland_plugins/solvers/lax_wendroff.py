"""The single-step Lax-Wendroff scheme of Woolhiser, Hanson and Kuhlman (1970), equation 11.

The printed equation has two slips: its first source term needs a plus sign, and Δt²/2 multiplies
all that follows it. Its last term, the change of inflow within a step, is zero here because steps
end where the rain changes.
"""

from typing import Any

import attrs
import numpy as np

from overland import Grid, KinematicScheme, SchemeCells, Surface


@attrs.frozen
class LaxWendroff(KinematicScheme):
    """The 1970 paper's scheme (equation 11). It rings at shocks, and does not quite conserve."""

    name = "lax-wendroff"
    source = "Woolhiser, Hanson and Kuhlman (1970)"

    def grid(self, surface: Surface, *, fed: bool) -> Grid:
        """The water is kept at nodes, which lie on the edges of even cells."""
        middles, nodes = super().grid(surface, fed=fed)
        return Grid(x=nodes, edges=np.concatenate((nodes[:1], middles, nodes[-1:])))

    @staticmethod
    def advance(cells: SchemeCells, step: Any) -> float:
        area, discharge, celerity, supply, loss, (bend, _, _) = cells
        dx, dt, last = step.dx, step.dt, len(area) - 1

        for j in range(last):  # (c[j+1] + c[j]) r(j+½)
            source = (supply[j] - loss[j] + supply[j + 1] - loss[j + 1]) / 2
            residual = (discharge[j + 1] - discharge[j]) * (1 / dx) - source
            is_wet = area[j] + area[j + 1] > 0
            bend[j] = (celerity[j + 1] + celerity[j]) * residual if is_wet else 0.0

        # Lifting a negative area to zero makes water. The balance error shows how much.
        for above in range(last - 1):
            j = above + 1
            first_order = supply[j] * dt - (discharge[j + 1] - discharge[above]) * (dt / (2 * dx))
            second_order = (bend[j] - bend[above]) * (dt**2 / (4 * dx))
            area[j] = max(area[j] + first_order + second_order, 0.0)

        gain = supply[last] * dt - (discharge[last] - discharge[last - 1]) * (dt / dx)
        moving = celerity[last] * (gain - loss[last] * dt) / 2 if area[last] > 0 else 0.0
        area[last] = max(area[last] + gain, 0.0)
        return float(max(discharge[last] + moving, 0.0))
