"""The version of the program. Reports record it, and reading package metadata is slow."""

VERSION = "0.3.0"
