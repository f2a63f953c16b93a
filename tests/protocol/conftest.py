from tests.queries.conftest import corpus

__all__ = ["corpus"]
