"""What an analysis shows: why an order stops, the table of conditions, and errors as squares."""
