"""Bounds on slopes and flows, which keep a second-order scheme from making new extremes."""


def limited(behind: float, ahead: float) -> float:
    """The monotonised central slope: the mean of two differences, within twice either."""
    central = (behind + ahead) / 2
    rising = max(min(2 * min(behind, ahead), central), 0.0)
    falling = min(max(2 * max(behind, ahead), central), 0.0)
    return rising + falling


def within_means(flow: float, held: float, gain: float) -> float:
    """No face takes more than its cell holds and gains, so no area can go negative."""
    return max(min(flow, held + max(gain, 0.0)), 0.0) if held > 0 else 0.0
