"""Every word that people read, in English and Japanese. The layers below deal in codes and values."""
