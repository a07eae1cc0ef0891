-- A row per title and symbol that a registry's own copy had otherwise than we do, when
-- `sharedprint reconcile` or the DAG last compared that symbol.
--
-- Columns:
-- difference: `missing` at the registry, `extra` there, or `different`
-- detail: A sentence that says what each side has
-- checked_at: When the comparison was made, in UTC
-- is_sent_since: Whether a later batch has had the title. Only a new download shows that it arrived
CREATE VIEW registry_differences AS
SELECT
    d.receiver,
    d.symbol,
    d.oclc_number,
    d.issn,
    d.difference,
    d.detail,
    d.checked_at,
    EXISTS (
        SELECT 1 FROM ledger_event AS e CROSS JOIN ledger_batch AS b
        WHERE e.entry_key = d.title_key AND e.batch_id > d.last_batch_id
            AND b.batch_id = e.batch_id AND b.receiver = d.receiver AND b.symbol = d.symbol
    ) AS is_sent_since,
    d.title_key
FROM ledger_difference AS d;
