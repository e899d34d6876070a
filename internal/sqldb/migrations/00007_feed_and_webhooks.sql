-- +goose Up

-- position is an event's place in the feed. It is 0 until the event has been committed and placed.
ALTER TABLE audit_events ADD COLUMN position BIGINT NOT NULL DEFAULT 0;
CREATE INDEX audit_events_to_place ON audit_events (id) WHERE position = 0;
CREATE INDEX audit_events_by_position ON audit_events (position) WHERE position > 0;
CREATE INDEX audit_events_by_tenant_position ON audit_events (tenant_id, position) WHERE position > 0;
CREATE INDEX audit_events_by_user ON audit_events (user_id, tenant_id, id) WHERE user_id <> '';

-- One row. Each restore begins a new history. last_position and last_id are those of the last event that was placed, and
-- trimmed is the last position that the retention has deleted.
CREATE TABLE feed (
    history       BIGINT PRIMARY KEY,
    last_position BIGINT NOT NULL,
    last_id       TEXT NOT NULL,
    trimmed       BIGINT NOT NULL
);
INSERT INTO feed VALUES (0, 0, '', 0);

-- tenant_id is '' for a webhook that gets every tenant's events. An empty list of event types is all of them.
CREATE TABLE webhooks (
    id          TEXT PRIMARY KEY,
    tenant_id   TEXT NOT NULL,
    url         TEXT NOT NULL,
    event_types TEXT NOT NULL,
    active      BOOLEAN NOT NULL,
    secret      TEXT NOT NULL,
    created_at  BIGINT NOT NULL
);
CREATE INDEX webhooks_by_tenant ON webhooks (tenant_id);

-- A delivery has the ID of its event, and its own copy of it as body. due_at is 0 once it has succeeded or failed for good.
CREATE TABLE webhook_deliveries (
    webhook_id      TEXT NOT NULL REFERENCES webhooks ON DELETE CASCADE,
    id              TEXT NOT NULL,
    tenant_id       TEXT NOT NULL,
    event_type      TEXT NOT NULL,
    body            TEXT NOT NULL,
    created_at      BIGINT NOT NULL,
    due_at          BIGINT NOT NULL,
    attempts        BIGINT NOT NULL DEFAULT 0,
    attempted_at    BIGINT NOT NULL DEFAULT 0,
    response_status BIGINT NOT NULL DEFAULT 0,
    last_error      TEXT NOT NULL DEFAULT '',
    PRIMARY KEY (webhook_id, id)
);
CREATE INDEX webhook_deliveries_due ON webhook_deliveries (webhook_id, due_at, id) WHERE due_at > 0;
CREATE INDEX webhook_deliveries_ended ON webhook_deliveries (attempted_at) WHERE due_at = 0;

-- The answers to changes that had an Idempotency-Key. Both id and the key that encrypts sealed are derived from the caller's
-- token, which the directory does not have.
CREATE TABLE remembered_answers (
    id         TEXT PRIMARY KEY,
    sealed     TEXT NOT NULL,
    expires_at BIGINT NOT NULL
);
CREATE INDEX remembered_answers_by_expiry ON remembered_answers (expires_at);

-- search is the ID and the name without case and accents. It is '' if both are ASCII, which SQL can fold by itself.
ALTER TABLE tenants ADD COLUMN search TEXT NOT NULL DEFAULT '';
ALTER TABLE resources ADD COLUMN search TEXT NOT NULL DEFAULT '';
