"""The Rules screen."""

from flask import Blueprint

views = Blueprint("rules", __name__)
