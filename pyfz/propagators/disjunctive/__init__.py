"""`disjunctive`: a machine is a resource of capacity 1, with stronger rules of its own."""
