"""The questions put to a person about a held load or batch, and where Airflow asks them."""

import re
from typing import NamedTuple
from urllib.parse import quote, urlencode

from sharedprint.disclosure.approval import TitleAtStake, titles_at_stake
from sharedprint.disclosure.ledger import Batch
from sharedprint.pipeline import delivery
from sharedprint.pipeline.weekly import load_name
from sharedprint.pipeline.workspace import Workspace
from sharedprint.quality.verdict import verdict_of
from sharedprint.warehouse import loads
from sharedprint.warehouse.checks import Sample

LISTED = 20


class Stake(NamedTuple):
    title: str
    detail: str
    page: str


class Question(NamedTuple):
    subject: str
    reason: str
    stakes: list[Stake]
    unlisted_count: int
    # What each answer does, in Markdown.
    choices: str
    page: str

    def markdown(self, pages: str) -> str:
        """`pages` is the address below which the pages are served."""
        parts = [_escaped(self.reason), self.choices, f"[See it in full]({pages}{self.page})"]
        if self.stakes:
            items = [
                f"- [{_escaped(title)}]({pages}{page}): {_escaped(detail)}"
                for title, detail, page in self.stakes
            ]
            items += [f"- and {self.unlisted_count:,} more"] if self.unlisted_count > 0 else []
            parts += ["**Titles at stake**", "\n".join(items)]
        return "\n\n".join(parts)


def about_load(workspace: Workspace, load_id: int) -> Question | None:
    """None once the load is no longer held."""
    with workspace.reading() as connection:
        load = loads.get_load(connection, load_id)
        if load.status != "held":
            return None
        verdict = verdict_of(connection, load)
    # Records with a title come first, or a list of rejects could crowd out lost commitments.
    samples = sorted(verdict.at_stake, key=lambda sample: not sample.title)[:LISTED]
    stakes = [_stake_in_load(sample, f"/loads/{load_id}") for sample in samples]
    total = sum(c.unexpected_count or 0 for c in verdict.checks if c.holds_load and c.samples)
    return Question(
        subject=f"{load_name(load)} is held. Release it?",
        reason=" ".join([verdict.reason, *verdict.advice]),
        stakes=stakes,
        unlisted_count=total - len(stakes),
        choices=(
            "**Release** accepts the load as it is, and discloses it. **Withdraw** sets it aside."
            " If the file is sent again instead, this question closes by itself."
            + ("" if verdict.may_release else " **Releasing this load is not advised.**")
        ),
        page=f"/loads/{load_id}",
    )


def about_batch(workspace: Workspace, receiver: str, token: str) -> Question | None:
    """None once no such batch awaits an answer."""
    held = delivery.held_batches(workspace, receiver)
    # A rejected batch may be asked about again, by clearing its run.
    undecided = (each for each in held if each.needs_answer or each.is_rejected)
    batch = next((each.batch for each in undecided if each.token == token), None)
    if not batch:
        return None
    with workspace.reading() as connection:
        titles = titles_at_stake(connection, batch.batch_id, LISTED)
    whose = f"{batch.symbol}'s" if batch.symbol else "our"
    count = batch.withdrawal_count
    return Question(
        subject=f"Withdraw {count:,} of {whose} commitments from {receiver.upper()}?",
        reason=f"The batch {batch.label} is held. {batch.note}".replace("`", ""),
        stakes=[_stake_in_batch(title) for title in titles],
        unlisted_count=count - len(titles),
        choices="**Approve** builds and sends the batch. **Reject** leaves it held.",
        page=f"/held/{receiver}/{token}",
    )


def load_run_id(load: loads.Load) -> str:
    """The run of `review_load` that asks about a load. One id, so nobody is asked twice."""
    return f"load-{load.load_id}-{load.source}-{load.file_date}"


def batch_run_id(batch: Batch) -> str:
    """The run of `approve_batch`. The time sets apart a batch that is held for a second time."""
    parts = [batch.receiver, batch.symbol, f"{batch.built_at:%Y%m%dT%H%M%S}", batch.digest[:12]]
    return "-".join(filter(None, parts))


def action_path(dag_id: str, run_id: str) -> str:
    """A question's place in Airflow's UI, below its base URL."""
    return f"/dags/{dag_id}/runs/{quote(run_id)}/tasks/ask/required_actions"


def _stake_in_load(sample: Sample, report: str) -> Stake:
    record = f"Record {sample.record_id or 'with no id'}"
    if not sample.title:
        return Stake(record, sample.value, report)
    return Stake(
        sample.title, f"{record}, {sample.value}", f"/search?{urlencode({'q': sample.title})}"
    )


def _stake_in_batch(title: TitleAtStake) -> Stake:
    numbers = {
        "ISSN": title.issn,
        "OCLC": title.oclc_number,
        f"{title.source} holdings": title.holdings_id,
    }
    detail = ", ".join(f"{name} {number}" for name, number in numbers.items() if number)
    page = f"/title?{urlencode({'bib': title.bib_key})}"
    return Stake(title.title or "Title unknown", detail, page)


def _escaped(text: str) -> str:
    """Titles and notes are text, whatever marks they contain."""
    return re.sub(r"([\\`*_\[\]<>#|~&$!@:])", r"\\\1", " ".join(text.split()))
