-- Indexes that Ambit's use of SpiceDB needs on PostgreSQL. Run this with psql in SpiceDB's database, after
-- `spicedb datastore migrate head`. It is safe to run again, and while SpiceDB is serving.

-- Each change finds and replaces its tenant's one `sequence` relationship. PostgreSQL misjudges SpiceDB's own indexes
-- for that, and reads the `sequence` relationships of every tenant, with the old ones that SpiceDB has yet to collect.
CREATE INDEX CONCURRENTLY IF NOT EXISTS ambit_sequence ON relation_tuple (object_id, userset_object_id)
    WHERE namespace = 'sequence';

-- A replica reads a tenant's relationships by the prefix of their IDs. SpiceDB's own indexes serve that only in a
-- database that sorts text by its bytes, which one made with LOCALE 'C' does. Any other gets this index.
SELECT 'CREATE INDEX CONCURRENTLY IF NOT EXISTS ambit_tenant ON relation_tuple
    (namespace, object_id varchar_pattern_ops, relation, userset_namespace, userset_object_id)'
FROM pg_database d
WHERE datname = current_database() AND (datcollate NOT IN ('C', 'POSIX') OR to_jsonb(d) ->> 'datlocprovider' <> 'c')
\gexec
