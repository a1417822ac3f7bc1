"""What the model means, found once.

Posters state `facts`. One small reader for each idiom turns them into lags, orders, activities,
precedences and the terms of the objective, and `reading.Structure` holds the lot. `freezing` makes
the plain `ScheduleData` of it. Whatever a reader reports follows from the model, but it may miss
something.
"""
