"""Word files that look like their pages and can still be edited: they hold no text boxes or frames."""
