"""The solver. Nothing here is trusted: docs/architecture.md explains how the parts fit."""
