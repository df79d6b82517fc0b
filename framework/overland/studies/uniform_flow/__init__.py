"""What a friction law gives, apart from any model: uniform flow, and its plot."""
