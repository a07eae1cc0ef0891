"""What a holdings record says about receipt, retention, lending and reproduction."""

from functools import lru_cache
from typing import NamedTuple

from sharedprint.config.model import Retention
from sharedprint.findings import Finding, Rule
from sharedprint.holdings.fields.actions import is_committed
from sharedprint.holdings.retention import field008
from sharedprint.holdings.retention.legacy import legacy_codes, translate
from sharedprint.marc.record import Record

CONTRADICTS_COMMITMENT = Rule(
    "retention-contradicts-commitment",
    "Holdings are committed to retain, but their retention policy is not permanent.",
)

# 008/12 "unknown" and "other" say neither.
_IS_PERMANENT = {"8": True} | dict.fromkeys("234567", False)


class Policy(NamedTuple):
    """Each element in words, or None where the 008 has no valid code."""

    receipt_status: str | None
    general_retention: str | None
    specific_retention: str | None
    completeness: str | None
    lending_policy: str | None
    reproduction_policy: str | None
    is_permanent: bool | None
    legacy_code: str | None = None
    findings: tuple[Finding, ...] = ()


def read_policy(record: Record, settings: Retention) -> Policy:
    """The policy in the 008, as a legacy code amends it."""
    if codes := legacy_codes(record):
        translation = translate(record, settings)
        policy = _read_008(translation.record)._replace(
            legacy_code=next(iter(codes)), findings=tuple(translation.findings)
        )
    else:
        policy = _read_008(record)
    if policy.is_permanent is False and is_committed(record):
        return policy._replace(findings=(*policy.findings, _contradiction(policy)))
    return policy


def _read_008(record: Record) -> Policy:
    # The dates are left out, so that a catalogue has only a few hundred policies to decode.
    fixed = record.control("008") or ""
    return _decode(fixed[6:7], fixed[12:22])


@lru_cache(maxsize=4096)
def _decode(receipt: str, policies: str) -> Policy:
    fixed = policies.ljust(10).rjust(22)
    general, specific, completeness = fixed[12], fixed[13:16], fixed[16]
    lending, reproduction = fixed[20], fixed[21]
    return Policy(
        receipt_status=field008.RECEIPT_STATUSES.get(receipt),
        general_retention=field008.GENERAL_RETENTION.get(general),
        specific_retention=field008.specific_retention(specific.lower()),
        completeness=field008.COMPLETENESS.get(completeness),
        lending_policy=field008.LENDING_POLICIES.get(lending.lower()),
        reproduction_policy=field008.REPRODUCTION_POLICIES.get(reproduction.lower()),
        is_permanent=_IS_PERMANENT.get(general),
    )


def _contradiction(policy: Policy) -> Finding:
    said = ", ".join(filter(None, (policy.general_retention, policy.specific_retention)))
    remedy = "remove any r= code from 852 and " if policy.legacy_code else ""
    message = (
        f'The holdings are committed, but their policy is "{said}": '
        f"{remedy}set 008/12 to 8, or withdraw the commitment."
    )
    return CONTRADICTS_COMMITMENT.finding(message, said)
