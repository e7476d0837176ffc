"""The browser desk's server. It parses requests, calls api/ and answers; static/ has the pages."""
