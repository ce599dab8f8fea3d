"""From what a user wrote to a `Scenario`, with every name and file resolved."""
