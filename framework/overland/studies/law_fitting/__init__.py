"""From flume or plot measurements to a fitted friction law."""
