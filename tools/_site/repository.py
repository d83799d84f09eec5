"""The instructor's repository, and the links that open one of its notebooks elsewhere."""

import re
import shlex
from dataclasses import dataclass
from urllib.parse import quote

ADDRESS = re.compile(
    r"(?:(?:https?://|git@)?(?P<host>[a-z0-9-]+(?:\.[a-z0-9-]+)+)[/:])?"
    r"(?P<name>[\w.-]+(?:/[\w.-]+)+?)(?:(?:/-)?/tree/(?P<branch>\S+?))?/?",
    re.ASCII | re.IGNORECASE,
)
GITHUB = "github.com"


@dataclass(frozen=True)
class Repository:
    host: str
    name: str
    branch: str

    @classmethod
    def parse(cls, address: str, branch: str | None = None) -> "Repository":
        """Read OWNER/REPO, which is on GitHub, or an address copied from a browser or from git."""
        found = ADDRESS.fullmatch(address.strip())
        host = (found and found["host"] or GITHUB).lower().removeprefix("www.")
        if not found or (host == GITHUB and not re.fullmatch(r"[\w-]+/[^/]+", found["name"])):
            raise ValueError(
                "Name the repository as OWNER/REPO, for GitHub, or as https://HOST/OWNER/REPO, "
                "with no password."
            )
        return cls(host, found["name"].removesuffix(".git"), branch or found["branch"] or "main")

    @property
    def url(self) -> str:
        return f"https://{self.host}/{self.name}"

    def binder(self, notebook: str) -> str:
        place = f"gh/{self.name}" if self.host == GITHUB else f"git/{quote(self.url + '.git', '')}"
        opens = quote(f"lab/tree/{quote(notebook)}")
        return f"https://mybinder.org/v2/{place}/{quote(self.branch, '')}?urlpath={opens}"

    def colab(self, notebook: str) -> str | None:
        """Colab opens notebooks from GitHub only."""
        path = quote(f"{self.name}/blob/{self.branch}/{notebook}")
        return f"https://colab.research.google.com/github/{path}" if self.host == GITHUB else None

    def install(self) -> str:
        """The cell that installs kmodal in Colab: a hand-out's wheel, or else the source."""
        return (
            f"!git clone -q --depth 1 -b {shlex.quote(self.branch)} {self.url} course\n"
            "!pip install -q $(ls course/wheels/*.whl 2>/dev/null || echo ./course)"
        )
