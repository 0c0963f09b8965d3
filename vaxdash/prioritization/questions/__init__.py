"""What is asked of a result: fairness, curves, rules, differences and trade-offs."""
