"""The kinematic cascade, ∂A/∂t + ∂Q/∂x = q.

`cascade` takes the surfaces in drainage order, and `time_loop` takes one through time. A
`KinematicScheme` supplies the one step that moves the water.
"""
