"""A genetic algorithm for schedules whose objective is regular: it never gains from a delay.

It only suggests starts and modes. The store checks them, so nothing here can cause a wrong answer.
"""
