"""What an account owes, and how much of its past a snapshot keeps."""
