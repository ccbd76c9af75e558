"""Measures signedot beside its peers, on the same machine in the same run."""
