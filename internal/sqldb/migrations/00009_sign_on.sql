-- +goose Up

-- purpose is '' for a sign-in link and for a sign-in that is under way. It is 'console' for a link that the product made,
-- 'code' for what the product is given after a sign-in, and 'sign_up' for a link that leads to a new tenant.
ALTER TABLE sign_ins ADD COLUMN purpose TEXT NOT NULL DEFAULT '';
-- vouched_by is 'operator', the ID of a connection, or '' if only an address or an invitation's link was shown.
ALTER TABLE sign_ins ADD COLUMN vouched_by TEXT NOT NULL DEFAULT '';
ALTER TABLE sign_ins ADD COLUMN return_url TEXT NOT NULL DEFAULT '';
ALTER TABLE sign_ins ADD COLUMN email TEXT NOT NULL DEFAULT '';
UPDATE sign_ins SET vouched_by = 'operator' WHERE NOT begun AND email_key = '';

-- unproven is true of someone who joined by a link that their inviter had too, until an identity provider vouches for their address.
ALTER TABLE members ADD COLUMN unproven BOOLEAN NOT NULL DEFAULT FALSE;
UPDATE members SET unproven = TRUE WHERE (tenant_id, user_id) IN (
    SELECT e.tenant_id, e.user_id FROM audit_events e JOIN accounts a ON a.id = e.user_id
    WHERE e.event_type = 'user.added' AND e.actor_type = 'user' AND e.actor_id = e.user_id AND e.credential_id = '' AND a.email_key = '');

-- A connection is a tenant's own identity provider. issuer is the provider's name for itself, which SAML calls its entity ID.
-- secret is the client secret of OpenID Connect, or for SAML the private key of Ambit's certificate. An empty attribute name
-- stands for the usual ones, and an empty join_role lets nobody join.
CREATE TABLE sso_connections (
    id                TEXT PRIMARY KEY,
    tenant_id         TEXT NOT NULL REFERENCES tenants ON DELETE CASCADE,
    kind              TEXT NOT NULL,
    name              TEXT NOT NULL,
    issuer            TEXT NOT NULL,
    client_id         TEXT NOT NULL,
    secret            TEXT NOT NULL,
    certificate       TEXT NOT NULL,
    metadata_xml      TEXT NOT NULL,
    metadata_url      TEXT NOT NULL,
    metadata_read_at  BIGINT NOT NULL,
    subject_attribute TEXT NOT NULL,
    email_attribute   TEXT NOT NULL,
    name_attribute    TEXT NOT NULL,
    groups_attribute  TEXT NOT NULL,
    active            BOOLEAN NOT NULL,
    required          BOOLEAN NOT NULL,
    trust_mfa         BOOLEAN NOT NULL,
    join_role         TEXT NOT NULL,
    join_domains      TEXT NOT NULL,
    worked_at         BIGINT NOT NULL,
    created_at        BIGINT NOT NULL
);
CREATE INDEX sso_connections_by_tenant ON sso_connections (tenant_id, id);

CREATE TABLE sso_group_mappings (
    connection_id  TEXT NOT NULL REFERENCES sso_connections ON DELETE CASCADE,
    provider_group TEXT NOT NULL,
    tenant_id      TEXT NOT NULL,
    group_id       TEXT NOT NULL,
    PRIMARY KEY (connection_id, provider_group, group_id),
    FOREIGN KEY (tenant_id, group_id) REFERENCES groups ON DELETE CASCADE
);
CREATE INDEX sso_group_mappings_by_group ON sso_group_mappings (tenant_id, group_id);

-- A subject is a provider's lasting name for a person. One that is an address is stored as an email_key is.
CREATE TABLE sso_subjects (
    connection_id TEXT NOT NULL REFERENCES sso_connections ON DELETE CASCADE,
    subject       TEXT NOT NULL,
    tenant_id     TEXT NOT NULL,
    user_id       TEXT NOT NULL,
    PRIMARY KEY (connection_id, subject),
    FOREIGN KEY (tenant_id, user_id) REFERENCES members ON DELETE CASCADE
);
CREATE UNIQUE INDEX sso_subjects_by_user ON sso_subjects (tenant_id, user_id, connection_id);

-- An attempt is a visit to a provider. token_hash is that of its state, and browser_hash that of its cookie. A SAML response
-- arrives without the cookie, so what it said waits in answer, under a new token, for the browser that brought it.
CREATE TABLE sso_attempts (
    token_hash    TEXT PRIMARY KEY,
    connection_id TEXT NOT NULL REFERENCES sso_connections ON DELETE CASCADE,
    browser_hash  TEXT NOT NULL,
    test          BOOLEAN NOT NULL,
    answer        TEXT NOT NULL,
    expires_at    BIGINT NOT NULL
);
CREATE INDEX sso_attempts_by_connection ON sso_attempts (connection_id);
CREATE INDEX sso_attempts_by_expiry ON sso_attempts (expires_at);

-- The hashes of the IDs of the SAML assertions that have been used, until they would have expired.
CREATE TABLE sso_assertions (
    connection_id TEXT NOT NULL REFERENCES sso_connections ON DELETE CASCADE,
    id_hash       TEXT NOT NULL,
    expires_at    BIGINT NOT NULL,
    PRIMARY KEY (connection_id, id_hash)
);
CREATE INDEX sso_assertions_by_expiry ON sso_assertions (expires_at);

-- These are not in credentials, so that nothing but the SCIM routes can take one for a credential.
CREATE TABLE scim_tokens (
    id           TEXT PRIMARY KEY,
    tenant_id    TEXT NOT NULL REFERENCES tenants ON DELETE CASCADE,
    token_hash   TEXT NOT NULL UNIQUE,
    name         TEXT NOT NULL,
    last_used_at BIGINT NOT NULL,
    created_at   BIGINT NOT NULL
);
CREATE INDEX scim_tokens_by_tenant ON scim_tokens (tenant_id, id);

-- The members and the groups that SCIM manages. attributes is the JSON of what the provider has said, name_key is the userName or
-- the displayName without letter case, and position sorts them in the order in which they came.
CREATE TABLE scim_users (
    tenant_id   TEXT NOT NULL,
    user_id     TEXT NOT NULL,
    role        TEXT NOT NULL DEFAULT '', -- the tenant's role that the attributes named when they came, if any
    position    TEXT NOT NULL,
    name_key    TEXT NOT NULL,
    external_id TEXT NOT NULL,
    attributes  TEXT NOT NULL,
    created_at  BIGINT NOT NULL,
    updated_at  BIGINT NOT NULL,
    PRIMARY KEY (tenant_id, user_id),
    FOREIGN KEY (tenant_id, user_id) REFERENCES members ON DELETE CASCADE
);
CREATE UNIQUE INDEX scim_users_by_name ON scim_users (tenant_id, name_key);
CREATE INDEX scim_users_by_external_id ON scim_users (tenant_id, external_id, user_id);
CREATE INDEX scim_users_by_position ON scim_users (tenant_id, position, user_id);

-- Every address in a user's attributes, without letter case.
CREATE TABLE scim_addresses (
    tenant_id   TEXT NOT NULL,
    user_id     TEXT NOT NULL,
    address_key TEXT NOT NULL,
    PRIMARY KEY (tenant_id, user_id, address_key),
    FOREIGN KEY (tenant_id, user_id) REFERENCES scim_users ON DELETE CASCADE
);
CREATE INDEX scim_addresses_by_address ON scim_addresses (tenant_id, address_key, user_id);

CREATE TABLE scim_groups (
    tenant_id   TEXT NOT NULL,
    group_id    TEXT NOT NULL,
    position    TEXT NOT NULL,
    name_key    TEXT NOT NULL,
    external_id TEXT NOT NULL,
    attributes  TEXT NOT NULL,
    created_at  BIGINT NOT NULL,
    updated_at  BIGINT NOT NULL,
    PRIMARY KEY (tenant_id, group_id),
    FOREIGN KEY (tenant_id, group_id) REFERENCES groups ON DELETE CASCADE
);
CREATE UNIQUE INDEX scim_groups_by_name ON scim_groups (tenant_id, name_key);
CREATE INDEX scim_groups_by_external_id ON scim_groups (tenant_id, external_id, group_id);
CREATE INDEX scim_groups_by_position ON scim_groups (tenant_id, position, group_id);
