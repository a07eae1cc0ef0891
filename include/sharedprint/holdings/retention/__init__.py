"""Policies of receipt, retention, lending and reproduction, in the 008 and in legacy codes."""

from sharedprint.holdings.retention.legacy import Translation, translate
from sharedprint.holdings.retention.policy import CONTRADICTS_COMMITMENT, Policy, read_policy

__all__ = ["CONTRADICTS_COMMITMENT", "Policy", "Translation", "read_policy", "translate"]
