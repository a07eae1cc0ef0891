"""Read a holdings version's 583s into rows: its commitment as a whole, its promises and reviews."""

from datetime import date

from sharedprint.collection import Shelf
from sharedprint.config import Config
from sharedprint.holdings.fields.actions import read_commitment
from sharedprint.warehouse.bulk import Rows
from sharedprint.warehouse.keys import MAX_ID_LENGTH
from sharedprint.warehouse.tables import stage


def add_promises(rows: Rows, version_id: int, shelf: Shelf, config: Config) -> None:
    commitment = read_commitment(shelf.copy.record, config.programs.retention_phrases)
    rows.add(
        stage.commitment,
        version_id=version_id,
        committed_statement=shelf.held.committed.display() or None,
        is_partial=shelf.held.is_partial,
        programs="; ".join(commitment.programs) or None,
        commitment_date=iso_date(commitment.commitment_date),
        retain_until=iso_date(commitment.retain_until),
        is_perpetual=commitment.is_perpetual,
        completeness_review=commitment.completeness_review,
        condition_review=commitment.condition_review,
    )
    for ordinal, promise in enumerate(shelf.promises):
        rows.add(
            stage.promise,
            version_id=version_id,
            ordinal=ordinal,
            materials=promise.materials or None,
            volumes=promise.volumes.display() or None,
            volume_count=promise.volumes.volume_count,
            programs="; ".join(promise.programs) or None,
            commitment_date=iso_date(promise.start),
            retain_until=iso_date(promise.end),
            is_perpetual=promise.is_perpetual,
            level=promise.level or None,
            doubt=promise.doubt or None,
        )
        for name in {program[:MAX_ID_LENGTH] for program in promise.programs}:
            rows.add(stage.promise_program, version_id=version_id, ordinal=ordinal, program=name)


def add_reviews(rows: Rows, version_id: int, shelf: Shelf) -> None:
    for ordinal, review in enumerate(shelf.reviews):
        terms = dict.fromkeys(each.term for each in review.conditions if each.term)
        rows.add(
            stage.review,
            version_id=version_id,
            ordinal=ordinal,
            kind=review.kind,
            materials=review.materials or None,
            review_date=iso_date(review.reviewed_on),
            level=review.level or None,
            programs="; ".join(review.programs) or None,
            conditions="; ".join(terms) or None,
        )
        for place, condition in enumerate(review.conditions):
            rows.add(
                stage.review_condition,
                version_id=version_id,
                ordinal=ordinal,
                place=place,
                term=condition.term or None,
                note=condition.note or None,
                volumes=condition.volumes.listed().display() or None,
            )


def iso_date(day: date | None) -> str | None:
    return day.isoformat() if day else None
