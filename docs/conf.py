"""Builds the manual as a site: `sphinx-build -W docs site`."""

import re

project = html_title = "Overland"
extensions = ["myst_parser"]
myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 3
html_theme = "furo"
html_show_copyright = False
exclude_patterns = ["overland-*"]


def _prepare(app, page, source):
    """The pages are plain Markdown, so that they also read well in a repository browser."""
    source[0] = re.sub(
        r'(?m)^```(\w+) title="([^"]+)"$', r"```{code-block} \1\n:caption: \2", source[0]
    )
    source[0] = re.sub(r"(?m)^(```(?:{code-block} )?)(?:csv|output)$", r"\1text", source[0])
    if page == "index":
        for section in source[0].split("\n## ")[1:]:
            pages = "\n".join(re.findall(r"(?m)^- \[.*?\]\((.*?)\.md\)", section))
            caption = section.partition("\n")[0]
            source[0] += f"\n```{{toctree}}\n:hidden:\n:caption: {caption}\n\n{pages}\n```\n"


def setup(app):
    app.connect("source-read", _prepare)
