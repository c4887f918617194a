"""Why a verified certificate's claim holds, in words. Like the checker, it needs no package."""

from certify.explaining.claim import explanation

__all__ = ["explanation"]
