"""The course of arrears: notices of stopping, the crew's list, and instalment plans."""
