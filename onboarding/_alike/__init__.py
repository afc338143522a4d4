"""What a new idea resembles: proposals, a topic, or other ideas. docs/matching.md has the rule and its figures."""
