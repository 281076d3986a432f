"""What the user says about the files of a problem."""

from dataclasses import dataclass

STANDARD_INPUT = "-"
SIDES = ("origins", "destinations")  # of a table of costs


@dataclass(frozen=True)
class FileOptions:
    """One file. What is None is found out. A column goes by name, or by position from 1."""

    path: str
    columns: str | None = None
    name: str | None = None
    delimiter: str | None = None
    quote: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    header: bool | None = None
    skip_lines: int = 0
    sheet: str | None = None
    axis_order: str | None = None
    drop_bad_rows: bool = False


@dataclass(frozen=True, kw_only=True)
class StudyOptions:
    """The files of one problem, with their columns of numbers. A limit is a number or a column."""

    file: FileOptions | None = None
    fixed: FileOptions | None = None
    sites: FileOptions | None = None
    sites_are_points: bool = False
    costs: FileOptions | None = None
    existing: FileOptions | None = None

    weight: str | None = None
    demand: str | None = None
    site_cost: str | None = None
    cost: str | None = None
    points_are: str | None = None
    costs_layout: str | None = None
    distance: str | None = None
    standardize: bool = False
    capacity: float | str | None = None
    min_load: float | str | None = None
    fixed_capacity: float | str | None = None
    fixed_min_load: float | str | None = None
    split: bool = False
    max_distance: float | None = None
    goal: str = "sum"
    max_unserved: float | str = 0.0
    unserved_cost: float | str | None = None

    rate: float | str | None = None
    circuity: float | None = None
    freight: str | None = None
    handling_cost: float | str | None = None
    fixed_handling_cost: float | str | None = None
    closing_cost: str | None = None
    site_status: str | None = None
    current: str | None = None
    sum_by: str | None = None

    evaluating: bool = False  # the centers are given
    penalty: float | None = None
    k: int | None = None  # if there is one number of centers
    k_is_chosen: bool = False  # by the data or the limits; a proof then holds for that k alone
    certify: bool = False
    needs_places: str | None = None  # the flag of a picture that is asked for

    @property
    def has_baseline(self) -> bool:
        """Whether a plan is to be compared with today's network."""
        return not self.evaluating and (self.current is not None or self.existing is not None)
