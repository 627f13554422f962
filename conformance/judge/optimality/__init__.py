"""Optimality is judged by one question: is there an improvement that rounding cannot explain?

`zones`, `areas` and `hubs` state the step that asks it. `search` answers with a solver, and `verdict` checks that
answer by arithmetic alone.
"""
