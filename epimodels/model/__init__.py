"""What a model is: expressions, flows and the file format."""

from .model import Model

__all__ = ["Model"]
