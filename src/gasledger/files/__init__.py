"""Files in and out: tables, tariff files, bank files, books and bills."""
