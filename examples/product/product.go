// Package product is the backend of a small product that has workspaces and agents in its own SQL database, and leaves access
// to Ambit. docs/integrating.md explains it.
//
// Its one rule is that it has no row which Ambit lacks: a thing is made in Ambit first, and deleted there last.
package product

import (
	"context"
	"database/sql"
	"errors"

	"github.com/ambit-authz/ambit/client"
)

// Schema makes the product's tables in SQLite.
const Schema = `
CREATE TABLE workspaces (id TEXT PRIMARY KEY, name TEXT NOT NULL, owner_id TEXT NOT NULL);
CREATE TABLE agents (
    workspace_id   TEXT NOT NULL,
    id             TEXT NOT NULL,
    name           TEXT NOT NULL,
    environment_id TEXT,
    assessment_id  TEXT,
    PRIMARY KEY (workspace_id, id)
);
CREATE TABLE ambit_feed (cursor TEXT NOT NULL);
INSERT INTO ambit_feed VALUES ('');`

// Product has the product's database, and a client with an admin service key. Each of its workspaces is a tenant in Ambit.
type Product struct {
	DB    *sql.DB
	Ambit *client.Client
}

// Session says whom the product's own sign-in has let in, and to which workspace.
type Session struct{ WorkspaceID, UserID string }

// as returns a client that has only the rights of the person who is signed in.
func (p Product) as(s Session) *client.Client {
	return p.Ambit.In(s.WorkspaceID).As(s.UserID)
}

// ErrDenied is for a person whom a check has refused.
var ErrDenied = errors.New("you may not do this")

// SignUp makes a workspace. Its ID is a new random one, which the caller keeps if it tries again.
func (p Product) SignUp(ctx context.Context, id, name string, owner client.Person) error {
	_, err := p.Ambit.In(id).Batch(ctx,
		client.Put(client.NewTenant{Name: name, Owner: owner}, "tenants", id),
		client.Put(client.Environment{Name: "Staging"}, "environments", "staging"),
		client.Put(client.Environment{Name: "Production"}, "environments", "production"),
	)
	if err != nil {
		return err
	}
	_, err = p.DB.ExecContext(ctx, "INSERT INTO workspaces VALUES (?, ?, ?) ON CONFLICT DO NOTHING", id, name, owner.ID)
	return err
}

// Invite returns the token for the link that the product mails. formID is a random value in the form that was submitted.
func (p Product) Invite(ctx context.Context, s Session, formID, email string, access client.Access) (token string, err error) {
	invitation, err := p.as(s).WithKey(formID).Invite(ctx, email, access)
	return invitation.Token, err
}

// Accept makes a member of someone who has opened that link, and has proven their address to the product.
func (p Product) Accept(ctx context.Context, token string, person client.Person) error {
	_, err := p.Ambit.AcceptInvitation(ctx, token, person)
	return err
}
