"""Re-checks an issued report against its record and the installed rules."""
