"""Entry templates, review workbooks, decisions and tracing."""
