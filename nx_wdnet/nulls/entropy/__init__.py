"""The random graphs of greatest entropy with given expected degrees and strengths."""
