"""Networks of rules on the times of events, which change one rule at a time."""
