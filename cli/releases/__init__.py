"""Commands that freeze, compare, verify, rebuild and export a project."""
