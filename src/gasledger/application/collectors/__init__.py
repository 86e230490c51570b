"""Those who take money for us: their files, their remittances, and what they hold."""
