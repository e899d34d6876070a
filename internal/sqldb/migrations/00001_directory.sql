-- One script serves both databases. On PostgreSQL every TEXT column gets COLLATE "C", so that both
-- sort by bytes. Times are microseconds since 1970, and 0 means none. Lists are JSON arrays.
-- A resource is named by a "ref": its type, a colon, and its ID.

-- +goose Up

-- A stream is a tenant's history of changes; '' is the platform's. Its row outlives the tenant.
CREATE TABLE streams (
    id       TEXT PRIMARY KEY,
    version  BIGINT NOT NULL DEFAULT 0, -- the position of its last outbox entry
    epoch    BIGINT NOT NULL DEFAULT 0, -- counts every change, with or without tuples
    deadline BIGINT NOT NULL DEFAULT 0, -- when its next grant expires
    live     BOOLEAN NOT NULL DEFAULT FALSE
);
INSERT INTO streams (id, live) VALUES ('', TRUE);

CREATE TABLE outbox (
    stream     TEXT NOT NULL,
    follows    BIGINT NOT NULL,
    position   BIGINT NOT NULL,
    updates    TEXT NOT NULL,
    created_at BIGINT NOT NULL,
    PRIMARY KEY (stream, follows)
);

-- The last usable schema seen in SpiceDB, and the platform version that took it up. One row at most.
CREATE TABLE live_schema (
    since  BIGINT PRIMARY KEY,
    source TEXT NOT NULL
);

CREATE TABLE accounts (
    id            TEXT PRIMARY KEY,
    email         TEXT NOT NULL,
    email_key     TEXT NOT NULL,
    name          TEXT NOT NULL,
    platform_role TEXT NOT NULL DEFAULT '',
    active        BOOLEAN NOT NULL DEFAULT TRUE,
    created_at    BIGINT NOT NULL
);
CREATE INDEX accounts_staff ON accounts (email_key) WHERE platform_role <> '';

CREATE TABLE tenants (
    id         TEXT PRIMARY KEY,
    name       TEXT NOT NULL,
    plan       TEXT NOT NULL,
    created_at BIGINT NOT NULL
);

CREATE TABLE environments (
    tenant_id  TEXT NOT NULL REFERENCES tenants ON DELETE CASCADE,
    id         TEXT NOT NULL,
    name       TEXT NOT NULL,
    created_at BIGINT NOT NULL,
    PRIMARY KEY (tenant_id, id)
);

CREATE TABLE custom_roles (
    tenant_id   TEXT NOT NULL REFERENCES tenants ON DELETE CASCADE,
    name        TEXT NOT NULL,
    permissions TEXT NOT NULL,
    PRIMARY KEY (tenant_id, name)
);

-- A member's address, name and second factor belong to the membership, so that no tenant can change
-- or learn what another holds.
CREATE TABLE members (
    tenant_id   TEXT NOT NULL REFERENCES tenants ON DELETE CASCADE,
    user_id     TEXT NOT NULL REFERENCES accounts,
    email       TEXT NOT NULL,
    email_key   TEXT NOT NULL,
    name        TEXT NOT NULL,
    search      TEXT NOT NULL,
    role        TEXT NOT NULL,
    custom_role BOOLEAN NOT NULL,
    scoped      BOOLEAN NOT NULL,
    suspended   BOOLEAN NOT NULL DEFAULT FALSE,
    totp_secret TEXT NOT NULL DEFAULT '',
    last_login  BIGINT NOT NULL DEFAULT 0,
    created_at  BIGINT NOT NULL,
    PRIMARY KEY (tenant_id, user_id)
);
CREATE INDEX members_by_user ON members (user_id);
CREATE INDEX members_by_email ON members (email_key, tenant_id);
CREATE INDEX members_by_role ON members (tenant_id, role, user_id);

CREATE TABLE member_environments (
    tenant_id      TEXT NOT NULL,
    user_id        TEXT NOT NULL,
    environment_id TEXT NOT NULL,
    PRIMARY KEY (tenant_id, user_id, environment_id),
    FOREIGN KEY (tenant_id, user_id) REFERENCES members ON DELETE CASCADE,
    FOREIGN KEY (tenant_id, environment_id) REFERENCES environments ON DELETE CASCADE
);
CREATE INDEX member_environments_by_environment ON member_environments (tenant_id, environment_id, user_id);

CREATE TABLE resources (
    tenant_id      TEXT NOT NULL REFERENCES tenants ON DELETE CASCADE,
    ref            TEXT NOT NULL,
    name           TEXT NOT NULL,
    parent         TEXT NOT NULL,
    environment_id TEXT NOT NULL, -- the environment it lies in at any depth, or ''
    owner_id       TEXT NOT NULL,
    created_at     BIGINT NOT NULL,
    PRIMARY KEY (tenant_id, ref)
);
CREATE INDEX resources_by_parent ON resources (tenant_id, parent, ref);
CREATE INDEX resources_by_owner ON resources (tenant_id, owner_id, ref, environment_id);

CREATE TABLE resource_roles (
    tenant_id  TEXT NOT NULL,
    ref        TEXT NOT NULL,
    user_id    TEXT NOT NULL,
    role       TEXT NOT NULL,
    created_at BIGINT NOT NULL,
    PRIMARY KEY (tenant_id, ref, user_id),
    FOREIGN KEY (tenant_id, ref) REFERENCES resources ON DELETE CASCADE,
    FOREIGN KEY (tenant_id, user_id) REFERENCES members ON DELETE CASCADE
);
CREATE INDEX resource_roles_by_user ON resource_roles (tenant_id, user_id, ref, role);

CREATE TABLE grants (
    id          TEXT PRIMARY KEY,
    tenant_id   TEXT NOT NULL,
    user_id     TEXT NOT NULL,
    ref         TEXT NOT NULL,
    permissions TEXT NOT NULL,
    expires_at  BIGINT NOT NULL,
    created_at  BIGINT NOT NULL,
    FOREIGN KEY (tenant_id, ref) REFERENCES resources ON DELETE CASCADE,
    FOREIGN KEY (tenant_id, user_id) REFERENCES members ON DELETE CASCADE
);
CREATE INDEX grants_by_user ON grants (tenant_id, user_id, id);
CREATE INDEX grants_by_resource ON grants (tenant_id, ref, user_id);
CREATE INDEX grants_by_expiry ON grants (tenant_id, expires_at) WHERE expires_at > 0;

CREATE TABLE support_grants (
    tenant_id  TEXT NOT NULL REFERENCES tenants ON DELETE CASCADE,
    id         TEXT NOT NULL,
    user_id    TEXT NOT NULL REFERENCES accounts,
    role       TEXT NOT NULL,
    reason     TEXT NOT NULL,
    expires_at BIGINT NOT NULL,
    created_at BIGINT NOT NULL,
    PRIMARY KEY (tenant_id, id)
);
CREATE INDEX support_grants_by_user ON support_grants (user_id);

CREATE TABLE invitations (
    tenant_id     TEXT NOT NULL REFERENCES tenants ON DELETE CASCADE,
    id            TEXT NOT NULL,
    email         TEXT NOT NULL,
    email_key     TEXT NOT NULL,
    role          TEXT NOT NULL,
    custom_role   BOOLEAN NOT NULL,
    scoped        BOOLEAN NOT NULL,
    status        TEXT NOT NULL,
    token_hash    TEXT NOT NULL UNIQUE,
    inviter_id    TEXT NOT NULL, -- '' for a service key
    inviter_kind  TEXT NOT NULL, -- the kind of credential that sent it
    expires_at    BIGINT NOT NULL,
    created_at    BIGINT NOT NULL,
    PRIMARY KEY (tenant_id, id)
);
CREATE UNIQUE INDEX invitations_pending ON invitations (tenant_id, email_key) WHERE status = 'pending';
CREATE INDEX invitations_by_expiry ON invitations (expires_at) WHERE status = 'pending';

CREATE TABLE invitation_environments (
    tenant_id      TEXT NOT NULL,
    invitation_id  TEXT NOT NULL,
    environment_id TEXT NOT NULL,
    PRIMARY KEY (tenant_id, invitation_id, environment_id),
    FOREIGN KEY (tenant_id, invitation_id) REFERENCES invitations ON DELETE CASCADE,
    FOREIGN KEY (tenant_id, environment_id) REFERENCES environments ON DELETE CASCADE
);
CREATE INDEX invitation_environments_by_environment ON invitation_environments (tenant_id, environment_id, invitation_id);

-- Service keys and platform sessions have tenant_id ''.
CREATE TABLE credentials (
    id          TEXT PRIMARY KEY,
    kind        TEXT NOT NULL,
    token_hash  TEXT NOT NULL UNIQUE,
    tenant_id   TEXT NOT NULL,
    user_id     TEXT NOT NULL,
    name        TEXT NOT NULL,
    permissions TEXT NOT NULL, -- null unless it is a narrowed API key
    expires_at  BIGINT NOT NULL,
    created_at  BIGINT NOT NULL
);
CREATE INDEX credentials_by_user ON credentials (tenant_id, user_id);
CREATE INDEX credentials_by_expiry ON credentials (expires_at) WHERE expires_at > 0;

-- IDs rise with time. The platform's own log has tenant_id ''.
CREATE TABLE audit_events (
    tenant_id      TEXT NOT NULL,
    id             TEXT NOT NULL,
    created_at     BIGINT NOT NULL,
    event_type     TEXT NOT NULL,
    actor_type     TEXT NOT NULL,
    actor_id       TEXT NOT NULL,
    credential_id  TEXT NOT NULL,
    user_id        TEXT NOT NULL,
    target         TEXT NOT NULL,
    environment_id TEXT NOT NULL,
    before_state   TEXT NOT NULL,
    after_state    TEXT NOT NULL,
    request_id     TEXT NOT NULL,
    PRIMARY KEY (tenant_id, id)
);
