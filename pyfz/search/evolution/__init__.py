"""Fast search for short makespans on projects, outside the store.

It only suggests start times. The store checks each one, so nothing here can cause a wrong answer.
"""
