"""An exact solver for integer programs whose every answer comes with a certificate."""

__version__ = "0.1.0"
