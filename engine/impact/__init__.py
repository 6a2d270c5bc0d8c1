"""What a change of rules does to real joints."""
