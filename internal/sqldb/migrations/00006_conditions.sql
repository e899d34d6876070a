-- +goose Up

-- Each tenant has a row for each of the live model's conditions. settings is a JSON object of the values that were set
-- for the tenant. caveat is what SpiceDB is given: those values, and the plan's or the defaults for the rest. It is ''
-- while no permission depends on the condition.
CREATE TABLE tenant_conditions (
    tenant_id TEXT NOT NULL REFERENCES tenants ON DELETE CASCADE,
    name      TEXT NOT NULL,
    settings  TEXT NOT NULL,
    caveat    TEXT NOT NULL,
    PRIMARY KEY (tenant_id, name)
);
