"""The README and the pages under docs/, as their blocks, commands, links and headings."""

import re
import shlex
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from markdown_it import MarkdownIt

ROOT = Path(__file__).parents[2]
_MARKDOWN = MarkdownIt("commonmark").enable("table")


@dataclass(frozen=True)
class Command:
    """One line for a shell, and what the page shows under it."""

    line: str
    shown: str = ""

    @property
    def words(self):
        """Less any comment, and the `&` of a server."""
        return [word for word in shlex.split(self.line, comments=True) if word != "&"]


@dataclass(frozen=True)
class Block:
    """A fenced block. Its `line` is that of the opening fence."""

    page: str
    line: int
    language: str
    text: str

    @property
    def commands(self):
        """Each line of an `sh` block. In a `console` block, those after `$ `, with the lines below."""
        text = re.sub(r"\\\n\s*", "", self.text)
        if self.language == "sh":
            return [command for command in map(Command, text.splitlines()) if command.words]
        if self.language == "console":
            before, *entries = re.split(r"^\$ ", text, flags=re.MULTILINE)
            assert not before, f"{self} does not begin with a prompt"
            return [Command(*entry.split("\n", 1)) for entry in entries]
        return []

    def __str__(self):
        return f"{self.page} line {self.line}"


@dataclass(frozen=True)
class Page:
    path: Path

    @property
    def name(self):
        return self.path.name

    @cached_property
    def text(self):
        return self.path.read_text(encoding="utf-8")

    @cached_property
    def blocks(self):
        code = [token for token in self._tokens if token.type in ("fence", "code_block")]
        return [Block(self.name, token.map[0] + 1, token.info.strip(), token.content) for token in code]

    @property
    def commands(self):
        return [command for block in self.blocks for command in block.commands]

    @property
    def code_spans(self):
        return [span.content for span in self._spans if span.type == "code_inline"]

    @property
    def links(self):
        """Of text and of pictures."""
        return list(filter(None, (span.attrGet("href") or span.attrGet("src") for span in self._spans)))

    @cached_property
    def anchors(self):
        """As GitHub makes them from the headings, a repeated one with a number."""
        found = []
        for opening, title in zip(self._tokens, self._tokens[1:], strict=False):
            if opening.type == "heading_open":
                text = "".join(span.content for span in title.children)
                found.append(re.sub(r"[^\w -]", "", text.lower()).replace(" ", "-"))
        return {f"{anchor}-{n}" if n else anchor for anchor in found for n in range(found.count(anchor))}

    @cached_property
    def _tokens(self):
        return _MARKDOWN.parse(self.text)

    @property
    def _spans(self):
        return [span for token in self._tokens for span in token.children or ()]

    def __str__(self):
        return self.name


PAGES = {path.name: Page(path) for path in [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]}
