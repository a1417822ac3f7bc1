"""A lower bound on the whole objective, from the time-indexed relaxation (Moehring et al. 2003).

Put a price on each resource at each date, and let every activity buy what it uses. The cheapest
schedule that keeps the lags, less what the resources could earn at those prices, costs no more than
any true schedule. Floats only suggest prices: the bound is summed in integers, and is exact.
"""
