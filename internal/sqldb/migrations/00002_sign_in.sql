-- +goose Up

-- A second factor belongs to a membership, or to a platform role. totp_step is the time step of the
-- last code that was accepted, and totp_failures counts the wrong ones since.
ALTER TABLE members ADD COLUMN totp_step BIGINT NOT NULL DEFAULT 0;
ALTER TABLE members ADD COLUMN totp_failures BIGINT NOT NULL DEFAULT 0;
ALTER TABLE members ADD COLUMN totp_locked_until BIGINT NOT NULL DEFAULT 0;
ALTER TABLE accounts ADD COLUMN totp_secret TEXT NOT NULL DEFAULT '';
ALTER TABLE accounts ADD COLUMN totp_step BIGINT NOT NULL DEFAULT 0;
ALTER TABLE accounts ADD COLUMN totp_failures BIGINT NOT NULL DEFAULT 0;
ALTER TABLE accounts ADD COLUMN totp_locked_until BIGINT NOT NULL DEFAULT 0;
CREATE INDEX accounts_by_email ON accounts (email_key);

-- link_hash is that of the token in the console's link, which is not the token that a backend gets.
-- A row whose mail_due_at is set waits to be mailed, here and in sign_ins.
ALTER TABLE invitations ADD COLUMN link_hash TEXT NOT NULL DEFAULT '';
ALTER TABLE invitations ADD COLUMN link_mailed BOOLEAN NOT NULL DEFAULT FALSE;
ALTER TABLE invitations ADD COLUMN mail_due_at BIGINT NOT NULL DEFAULT 0;
ALTER TABLE invitations ADD COLUMN mail_attempts BIGINT NOT NULL DEFAULT 0;
CREATE INDEX invitations_by_link ON invitations (link_hash);
CREATE INDEX invitations_to_mail ON invitations (mail_due_at) WHERE mail_due_at > 0 AND status = 'pending';

-- A sign-in link, or a sign-in that is under way. It stands for an address, for a seat (a membership,
-- or with tenant_id '' a platform role), or for both.
CREATE TABLE sign_ins (
    id            TEXT PRIMARY KEY,
    token_hash    TEXT NOT NULL,
    begun         BOOLEAN NOT NULL,
    email_key     TEXT NOT NULL,
    tenant_id     TEXT NOT NULL,
    user_id       TEXT NOT NULL,
    seat_since    BIGINT NOT NULL, -- tells the seat from a later one with the same IDs
    totp_secret   TEXT NOT NULL,   -- offered for enrolment
    expires_at    BIGINT NOT NULL,
    mail_due_at   BIGINT NOT NULL,
    mail_attempts BIGINT NOT NULL DEFAULT 0
);
CREATE INDEX sign_ins_by_token ON sign_ins (token_hash);
CREATE INDEX sign_ins_by_email ON sign_ins (email_key);
CREATE INDEX sign_ins_by_expiry ON sign_ins (expires_at);
CREATE INDEX sign_ins_to_mail ON sign_ins (mail_due_at) WHERE mail_due_at > 0;
