"""The columns of each kind of input file. Their names are part of the public interface."""
