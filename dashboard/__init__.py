"""A starter dashboard for Apache Superset, on the schema `bi`.

Superset needs older libraries than the warehouse does, so this package runs in an environment of
its own and imports nothing from the rest of the project.
"""
