-- +goose Up

ALTER TABLE resource_roles ADD COLUMN expires_at BIGINT NOT NULL DEFAULT 0;
CREATE INDEX resource_roles_by_expiry ON resource_roles (tenant_id, expires_at) WHERE expires_at > 0;

-- role is '' for a group without a tenant role. While the model has groups, each tenant has the row 'everyone', which
-- has no rows of members: it holds whoever is active.
CREATE TABLE groups (
    tenant_id   TEXT NOT NULL REFERENCES tenants ON DELETE CASCADE,
    id          TEXT NOT NULL,
    name        TEXT NOT NULL,
    search      TEXT NOT NULL,
    role        TEXT NOT NULL,
    custom_role BOOLEAN NOT NULL,
    scoped      BOOLEAN NOT NULL,
    created_at  BIGINT NOT NULL,
    PRIMARY KEY (tenant_id, id)
);

CREATE TABLE group_environments (
    tenant_id      TEXT NOT NULL,
    group_id       TEXT NOT NULL,
    environment_id TEXT NOT NULL,
    PRIMARY KEY (tenant_id, group_id, environment_id),
    FOREIGN KEY (tenant_id, group_id) REFERENCES groups ON DELETE CASCADE,
    FOREIGN KEY (tenant_id, environment_id) REFERENCES environments ON DELETE CASCADE
);
CREATE INDEX group_environments_by_environment ON group_environments (tenant_id, environment_id, group_id);

CREATE TABLE group_members (
    tenant_id  TEXT NOT NULL,
    group_id   TEXT NOT NULL,
    user_id    TEXT NOT NULL,
    expires_at BIGINT NOT NULL,
    created_at BIGINT NOT NULL,
    PRIMARY KEY (tenant_id, group_id, user_id),
    FOREIGN KEY (tenant_id, group_id) REFERENCES groups ON DELETE CASCADE,
    FOREIGN KEY (tenant_id, user_id) REFERENCES members ON DELETE CASCADE
);
CREATE INDEX group_members_by_user ON group_members (tenant_id, user_id, group_id);
CREATE INDEX group_members_by_expiry ON group_members (tenant_id, expires_at) WHERE expires_at > 0;

-- The members of child_id belong to group_id.
CREATE TABLE subgroups (
    tenant_id  TEXT NOT NULL,
    group_id   TEXT NOT NULL,
    child_id   TEXT NOT NULL,
    created_at BIGINT NOT NULL,
    PRIMARY KEY (tenant_id, group_id, child_id),
    FOREIGN KEY (tenant_id, group_id) REFERENCES groups ON DELETE CASCADE,
    FOREIGN KEY (tenant_id, child_id) REFERENCES groups ON DELETE CASCADE
);
CREATE INDEX subgroups_by_child ON subgroups (tenant_id, child_id, group_id);

CREATE TABLE group_resource_roles (
    tenant_id  TEXT NOT NULL,
    ref        TEXT NOT NULL,
    group_id   TEXT NOT NULL,
    role       TEXT NOT NULL,
    expires_at BIGINT NOT NULL,
    created_at BIGINT NOT NULL,
    PRIMARY KEY (tenant_id, ref, group_id),
    FOREIGN KEY (tenant_id, ref) REFERENCES resources ON DELETE CASCADE,
    FOREIGN KEY (tenant_id, group_id) REFERENCES groups ON DELETE CASCADE
);
CREATE INDEX group_resource_roles_by_group ON group_resource_roles (tenant_id, group_id, ref, role);
CREATE INDEX group_resource_roles_by_expiry ON group_resource_roles (tenant_id, expires_at) WHERE expires_at > 0;

CREATE TABLE group_grants (
    id          TEXT PRIMARY KEY,
    tenant_id   TEXT NOT NULL,
    group_id    TEXT NOT NULL,
    ref         TEXT NOT NULL,
    permissions TEXT NOT NULL,
    expires_at  BIGINT NOT NULL,
    created_at  BIGINT NOT NULL,
    FOREIGN KEY (tenant_id, ref) REFERENCES resources ON DELETE CASCADE,
    FOREIGN KEY (tenant_id, group_id) REFERENCES groups ON DELETE CASCADE
);
CREATE INDEX group_grants_by_group ON group_grants (tenant_id, group_id, id);
CREATE INDEX group_grants_by_resource ON group_grants (tenant_id, ref, group_id);
CREATE INDEX group_grants_by_expiry ON group_grants (tenant_id, expires_at) WHERE expires_at > 0;

CREATE TABLE invitation_groups (
    tenant_id     TEXT NOT NULL,
    invitation_id TEXT NOT NULL,
    group_id      TEXT NOT NULL,
    PRIMARY KEY (tenant_id, invitation_id, group_id),
    FOREIGN KEY (tenant_id, invitation_id) REFERENCES invitations ON DELETE CASCADE,
    FOREIGN KEY (tenant_id, group_id) REFERENCES groups ON DELETE CASCADE
);
CREATE INDEX invitation_groups_by_group ON invitation_groups (tenant_id, group_id, invitation_id);
