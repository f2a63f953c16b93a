from tests.metadata.matching.conftest import corpus

__all__ = ["corpus"]
