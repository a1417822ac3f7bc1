"""Local search on schedules with prices: overloads, capacities, fees, earliness and lateness.

It only suggests starts and modes. The store checks them, so nothing here can cause a wrong answer.
"""
