"""Large synthetic networks."""

import numpy as np


def network_text(shape, count):
    """A synthetic network in which no two surfaces are alike, so that none shares a table."""
    rng = np.random.default_rng(0)
    lines = ['[run]\nduration = "1 h"\noutput_interval = "1 min"']
    lines.append('[rain]\nsteps = [[0, "30 mm/h"], ["20 min", 0]]')
    channels = count // 3 if shape == "tree" else 0
    for index in range(count):
        lines.append(f"[surfaces.s{index}]\nslope = {rng.uniform(0.01, 0.05)}")
        lines.append(f'friction = {{ type = "manning", n = {rng.uniform(0.03, 0.1)} }}')
        if index < channels:
            lines.append(
                'type = "channel"\nlength = "200 m"\nbottom_width = 2\nside_slopes = [2, 2]'
            )
            lines.append(f'to = "s{(index - 1) // 2}"' if index else "")
        else:
            lines.append('type = "plane"\nlength = "50 m"\nwidth = "200 m"')
            link = f'along = "s{index % channels}"' if channels else f'to = "s{index - 1}"'
            lines.append(link if index else "")
    return "\n".join(lines)
