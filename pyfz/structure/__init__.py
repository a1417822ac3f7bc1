"""What the model means, found once and held as plain data.

Posters state `facts`. One small reader for each idiom turns them into lags, orders, activities,
links and the terms of the objective, and `reading.Structure` holds the lot. Search reads nothing
else of the model. Whatever a reader reports follows from the model, but it may miss something.
"""
