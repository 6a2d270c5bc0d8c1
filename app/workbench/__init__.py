"""The local web pages of `treenail serve`."""
