"""The parts of a formatted citation: the styles, the input to pandoc, and pandoc itself."""
