"""Filling the HTML templates. Everything is escaped unless a template says otherwise."""

from typing import Any

import jinja2

from contigua._base.wording import amount

_PAGES = jinja2.Environment(
    loader=jinja2.PackageLoader("contigua._drawing"),
    autoescape=True,
    undefined=jinja2.StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
_PAGES.filters["amount"] = lambda value: "–" if value is None else amount(value)
_PAGES.filters["fixed"] = lambda value, digits=3: "–" if value is None else f"{value:.{digits}f}"


def render(template: str, **content: Any) -> str:
    return _PAGES.get_template(template).render(content)
