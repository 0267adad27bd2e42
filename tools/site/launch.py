"""Ways to run a lesson from its page: a download and, given a repository, Binder and Colab."""

import copy
import re
from html import escape
from typing import NamedTuple, Self
from urllib.parse import quote

from nbformat import NotebookNode
from nbformat.v4 import new_code_cell

from hopfield_classroom.course._prose import without_links

_ADDRESS = re.compile(
    r"(?:https://|git@)([\w.-]+(?::\d+)?)[/:]((?:[\w.~-]+/)+[\w.~-]+?)(?:\.git)?/?"
)
_INSTALL = """\
# @title Install the course
# Colab's ipywidgets and Pillow are already in use, so they must not be upgraded.
import PIL

%pip install --quiet anywidget pillow-heif python-calamine threadpoolctl pillow=={{PIL.__version__}}
%pip install --quiet --no-deps "git+{address}.git@{branch}"
from google.colab import output as colab_output

colab_output.enable_custom_widget_manager()"""


class Repository(NamedTuple):
    host: str
    path: str
    branch: str
    site_branch: str

    @classmethod
    def at(cls, address: str, branch: str, site_branch: str) -> Self:
        found = _ADDRESS.fullmatch(address.strip())
        host = found[1].lower().removeprefix("www.") if found else ""
        if not found or (host == "github.com" and found[2].count("/") > 1):
            raise ValueError(
                "--repository must be a public address such as https://github.com/OWNER/NAME, "
                "with no password in it and nothing after the name."
            )
        for name in (branch, site_branch):
            if not re.fullmatch(r"\w[\w./-]*", name):
                raise ValueError(f"{name!r} is not the name of a branch.")
        return cls(host, found[2], branch, site_branch)

    @property
    def address(self) -> str:
        return f"https://{self.host}/{self.path}"

    def binder(self, file: str) -> str:
        github = self.host == "github.com"
        source = f"gh/{self.path}" if github else "git/" + quote(f"{self.address}.git", "")
        branch, path = quote(self.branch, ""), quote(f"lab/tree/notebooks/{file}", "")
        return f"https://mybinder.org/v2/{source}/{branch}?urlpath={path}"

    def colab(self, file: str) -> str | None:
        """Colab opens notebooks from GitHub alone, so the site's copies must be there."""
        if self.host != "github.com":
            return None
        place = f"{self.path}/blob/{self.site_branch}/colab/{file}"
        return f"https://colab.research.google.com/github/{place}"


def offers(lesson: str, repository: Repository | None) -> str:
    file = f"{lesson}.ipynb"
    links = [f'<a href="{file}" download>Download the notebook</a>']
    links.append('<a href="../index.html#running-the-notebooks">How to run it</a>')
    if repository:
        for service, url in {"Binder": repository.binder, "Colab": repository.colab}.items():
            if address := url(file):
                links.append(f'<a href="{escape(address)}">Open in {service}</a>')
        links.append(f'<a href="../colab/{file}" download>Download a copy for Colab</a>')
    return f'<p class="offers" id="notebook">{" ".join(links)}</p>'


def colab_copy(lesson: NotebookNode, repository: Repository) -> NotebookNode:
    """The lesson with a cell that installs the package, and with Colab's names for things."""
    notebook = copy.deepcopy(lesson)
    for cell in notebook.cells:
        if cell.cell_type == "markdown":
            text = re.sub(
                r"([Pp]ress)\s+▶▶(?:\s+in\s+the\s+toolbar)?", r"\1 *Run all*", cell.source
            )
            if repository.colab(""):
                cell.source = re.sub(
                    r"(?<=\]\()\w+\.ipynb", lambda m: repository.colab(m[0]) or "", text
                )
            else:
                cell.source = without_links(text)
            continue
        cell.outputs, cell.execution_count = [], None
        if "hide-input" in cell.metadata.get("tags", []):
            cell.source = "# @title\n" + cell.source
            cell.metadata["cellView"] = "form"
    install = _INSTALL.format(address=repository.address, branch=repository.branch)
    notebook.cells.insert(1, new_code_cell(install, id="install", metadata={"cellView": "form"}))
    return notebook
