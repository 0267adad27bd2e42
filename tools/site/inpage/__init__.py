"""The Python that runs in a visitor's browser, beside the course's own two packages."""
