"""What a friction law gives on a surface: normal flow, ratings, reaches and stretches."""
