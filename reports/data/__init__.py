"""Results for programs and spreadsheets."""
