"""Routing with momentum: the diffusion wave and the dynamic wave, by one implicit scheme."""
