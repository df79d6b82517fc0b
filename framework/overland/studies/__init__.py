"""Work that takes many runs or many measurements."""
