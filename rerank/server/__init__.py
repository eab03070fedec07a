"""This package speaks the HTTP protocol of LanguageTool, which many editors know."""
