"""What a marked rule may do for one agent, but cannot do for a whole column."""

from typing import NamedTuple, NoReturn


class Limit(NamedTuple):
    """What the rule does, to follow its name in a sentence, and what to write instead."""

    deed: str
    remedy: str
    keeps_columns: bool = False
    """Whether the column's meaning is surely the one intended."""

    def naming(self, name: str) -> "Limit":
        """The same, with the gap in its deed filled."""
        return self._replace(deed=self.deed.format(name))

    def reached(self, name: str = "") -> NoReturn:
        """Break off the rule's run on columns."""
        raise NeedsOneAgent(self.naming(name))


class NeedsOneAgent(BaseException):
    """Not an `Exception`, so that a rule's own `except` lets it through."""

    def __init__(self, limit: Limit) -> None:
        self.limit = limit


ONE_VALUE = Limit(
    "needs a single number, as `if`, `and`, `min`, `max` and `math` do",
    "Use np.where, &, np.minimum, np.maximum and other NumPy functions",
)
LENGTH = Limit(
    "treats one agent's number as a list, as `len` does",
    'Write it for one agent; for a random number each, put `noise = Draw("normal")` in the class '
    "and read self.noise",
)
ACROSS_AGENTS = Limit(
    "calls {} in a way that would mix all agents, where unmarked it sees only the agent's own",
    "For an agent's own array add axis=-1; for a figure of the whole sector write, for example, "
    'self.model.firms.values("equity").mean()',
)
RANDOM_DRAW = Limit(
    "draws a random number, and all agents would get the same one",
    'Put `noise = Draw("normal")` in the class and read self.noise',
)
ORDINARY_ATTRIBUTE = Limit(
    "uses self.{}, which each agent keeps for itself and is not a column",
    "Keep the number in a Column",
)
SINGLE_AGENT = Limit(
    "uses self.{}, which only a single agent has",
    "Work from the agent's columns",
)
SHARED_STATE = Limit(
    "changes {}, which would happen once and not once for each agent",
    "Keep the number in a Column, or make the change in the model's step",
)
OWN_SECTOR = Limit(
    "reads the whole sector's {} and also changes it, so the agents' order matters",
    "Work out the sector's figure beforehand, in the model's step",
)
INVERTED_TRUTH = Limit(
    "applies ~ to True or False, which for one agent gives -2 or -1",
    "Write np.logical_not(...)",
    keeps_columns=True,
)
OTHER_NUMBERS = Limit(
    "gives another {} for a whole column than for one agent",
    "Use only arithmetic and NumPy functions on the agent's columns",
)
UNFOLLOWED = Limit(
    "uses {} together with code that cannot run on columns, so it applies to one agent's numbers",
    "Check that this is what you mean",
)
UNKNOWN = Limit("works on whole columns", "Write it for one agent, with axis=-1 for its own arrays")
"""Perhaps harmless, but there is no telling. Running agent by agent is then right, and silent."""
