"""What a driver gets on a phone: the page, and the mail that carries it."""
