"""What a committee prints: the rule book, the ballot and the impact study."""
