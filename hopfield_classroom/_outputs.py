"""The keys by which the course's outputs are known in a saved notebook."""

from typing import Any

WIDGET_VIEW = "application/vnd.jupyter.widget-view+json"
MARK = "hopfield_live"  # on a widget that has a still form
ABSORBED = "hopfield_absorbed"  # on a live figure that shows, within itself, what it printed
CHECKED = "hopfield_exercise"  # on a verdict, with the name of its exercise


def is_progress_bar(output: dict[str, Any]) -> bool:
    return MARK in output.get("metadata", {}) and output.get("data", {}).get("text/plain") == ""
