"""Fast search on schedules whose objective never gains from a delay, outside the store.

It only suggests starts and modes. The store checks them, so nothing here can cause a wrong answer.
"""
