"""Suites as data: `suites/<mart>.yml` lists a mart's checks."""

from functools import cache
from pathlib import Path
from typing import Any, Self

import yaml
from pydantic import BaseModel, ConfigDict, model_validator

SUITES = Path(__file__).parent / "suites"


class Check(BaseModel):
    """One expectation on `value`, an SQL expression over the mart or over `query`.

    Odd rows warn. Past `tolerate_pct` of any source's quarter they stop the publish; without it they never do.
    `key` names the columns that identify a row from one release to the next, where its usual labels do not.
    """

    model_config = ConfigDict(frozen=True, extra="forbid")

    name: str
    value: str
    where: str = "true"
    query: str | None = None
    min: float | None = None
    max: float | None = None
    not_null: bool = False
    one_of: list[str | bool | int] | None = None
    tolerate_pct: float | None = None
    key: tuple[str, ...] = ()

    @model_validator(mode="after")
    def _has_one_rule(self) -> Self:
        if (self.min is not None or self.max is not None) + self.not_null + (self.one_of is not None) != 1:
            raise ValueError(f"check {self.name!r} needs exactly one of a range, not_null or one_of")
        return self

    @property
    def rule(self) -> str:
        if self.not_null:
            return "not null"
        if self.one_of is not None:
            return "one of " + ", ".join(map(str, self.one_of))
        bounds = (("at least", self.min), ("at most", self.max))
        return " and ".join(f"{words} {bound:g}" for words, bound in bounds if bound is not None)

    def expectation(self, column: str) -> dict[str, Any]:
        """In the form that Great Expectations stores."""
        if self.not_null:
            return {"type": "expect_column_values_to_not_be_null", "kwargs": {"column": column}}
        if self.one_of is not None:
            return {"type": "expect_column_values_to_be_in_set", "kwargs": {"column": column, "value_set": self.one_of}}
        bounds = {"min_value": self.min, "max_value": self.max}
        return {"type": "expect_column_values_to_be_between", "kwargs": {"column": column} | bounds}


def load_suite(mart: str) -> list[Check]:
    return list(_read(SUITES / f"{mart}.yml"))


@cache
def _read(path: Path) -> tuple[Check, ...]:
    loader = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
    return tuple(Check(**entry) for entry in yaml.load(path.read_bytes(), loader)["checks"])
