"""The readers that work on the expression graph, and add to `ScheduleData` what they find there.

In the graph the many wordings of one thing look alike. It is built after the first solution, so
these readers come later than the others. What they only guess is marked as not `exact`.
"""
