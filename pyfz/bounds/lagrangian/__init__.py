"""A lower bound by Lagrangian relaxation of the resources (Moehring et al. 2003).

Put a price, the multiplier, on each resource at each date, and let every activity buy what it uses.
The cheapest schedule that keeps the lags, less what the resources could earn at those prices, costs
no more than any true schedule. Floats only suggest the multipliers: the bound is summed in
integers, so rounding cannot make it false. Start at `subgradient`.
"""
