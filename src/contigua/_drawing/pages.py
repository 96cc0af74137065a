"""Filling the HTML templates. Everything is escaped unless a template says otherwise."""

from functools import cache
from typing import Any

import jinja2

from contigua._base.wording import amount


@cache
def _environment() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("contigua._drawing"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["amount"] = lambda value: "–" if value is None else amount(value)
    environment.filters["fixed"] = lambda value, digits=3: (
        "–" if value is None else f"{value:.{digits}f}"
    )
    return environment


def render(template: str, **content: Any) -> str:
    return _environment().get_template(template).render(content)
