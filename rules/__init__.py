"""The shipped rule files, as `<pack>/<edition>.rules`. Data only."""
