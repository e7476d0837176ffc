"""The digitising desk: entry templates, review workbooks, decisions and tracing."""
