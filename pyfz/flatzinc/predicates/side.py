"""The side constraints on overload costs."""
