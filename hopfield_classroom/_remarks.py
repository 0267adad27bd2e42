"""Plain text, shown in a notebook."""

from html import escape

from IPython.display import display


def as_text(text: str) -> str:
    """HTML that shows `text` as typed. MathJax does not pair dollars across elements."""
    return escape(text).replace("$", "<span>$</span>")


def remark(heading: str, text: str, shade: str, metadata: dict[str, str] | None = None) -> None:
    """Show a line of plain text with a bold `heading`, and a bar of colour beside it."""
    style = f"border-left: 4px solid {shade}; padding: 4px 10px"
    html = f'<div style="{style}"><b>{heading}.</b> {as_text(text)}</div>'
    display({"text/html": html, "text/plain": f"{heading}. {text}"}, raw=True, metadata=metadata)
