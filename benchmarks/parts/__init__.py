"""Proofs in parts: their speed-up, an estimate for many workers, and a cluster that fails."""
