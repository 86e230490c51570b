"""The English of every coded message. A code's first part names its module. A pair is a singular and a plural."""
