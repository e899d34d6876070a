package questions

import (
	"context"
	"time"

	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/directory/request"
	"github.com/ambit-authz/ambit/relations"
	"github.com/ambit-authz/ambit/schema"
)

// Self tells callers who they are and what they may do.
type Self struct{ requests *request.Runner }

// Me describes a caller to themselves.
type Me struct {
	Kind         request.CredentialKind
	CredentialID string
	ExpiresAt    *time.Time
	// Person is empty for a service key without an actor.
	records.Person
	// PlatformRole is set only if the credential carries it.
	PlatformRole string
	// Tenant is nil if they name none or have no business there. User is nil unless they act as a
	// member of it.
	Tenant *records.Tenant
	User   *records.User
	// Permissions are those that the person has on the tenant as a whole.
	Permissions []string
	// Operations are the guards of Ambit's own operations that they pass in the tenant.
	Operations []schema.Operation
}

var operations = []schema.Operation{
	schema.ViewUsers, schema.InviteUsers, schema.ChangeAccess, schema.RemoveUsers, schema.ResetMFA, schema.ManageCredentials,
	schema.CreateAPIKey, schema.ReadAudit, schema.ExportAudit, schema.ManageRoles, schema.ManageGroups, schema.ManageConditions,
	schema.RenameTenant, schema.DeleteTenant, schema.TransferTenant,
}

// Me says who the caller is and what they may do.
func (s Self) Me(ctx context.Context, c *request.Caller) (*Me, error) {
	return request.Read(ctx, s.requests, c, func(v *request.View) (*Me, error) {
		me := &Me{Kind: v.Who.Kind, CredentialID: v.Who.CredentialID, ExpiresAt: v.Who.Expires, Person: records.Person{ID: v.Who.User}, Permissions: []string{}}
		if err := describeOnPlatform(v, me); err != nil {
			return nil, err
		}
		if v.Tenant == relations.Platform || v.Who.Kind == request.CheckKey {
			return me, nil
		}
		if inside, err := request.Passes(v.Enter()); err != nil || !inside {
			return me, err
		}
		return me, describeInTenant(v, me)
	})
}

func describeOnPlatform(v *request.View, me *Me) error {
	byDefault := v.Model.DefaultPlatformRole != "" && v.Who.User != "" && (v.Who.Kind == request.AdminKey || v.Who.Kind == request.PlatformSession)
	if !v.Who.ActsAsStaff() && !byDefault {
		return nil
	}
	account, err := records.Accounts.Find(v.Reader, records.Where("id = ?", v.Who.User))
	if account != nil {
		me.Person, me.PlatformRole = account.Person, v.WithDefaultRole(*account).Role
	}
	return err
}

func describeInTenant(v *request.View, me *Me) (err error) {
	if me.Tenant, err = v.CurrentTenant(); err != nil {
		return err
	}
	if v.Who.ActsAsMember() {
		if me.User, err = v.User(v.Who.User); err != nil {
			return err
		}
		me.Person = me.User.Person
	}
	if v.Who.User != "" {
		if me.Permissions, err = permissionsOn(v, v.OwnSubject(), v.WholeTenant().Ref); err != nil {
			return err
		}
	}
	for _, operation := range operations {
		refused := v.Permit(operation)
		switch operation {
		case schema.ManageGroups:
			if !v.Model.Groups {
				continue
			}
		case schema.ManageConditions:
			if len(v.Model.Conditions) == 0 {
				continue
			}
			refused = v.PermitSettings()
		case schema.ReadAudit:
			_, refused = readableEvents(v, AuditFilter{})
		case schema.ExportAudit:
			_, refused = exportableEvents(v, AuditFilter{})
		}
		if permitted, err := request.Passes(refused); err != nil {
			return err
		} else if permitted {
			me.Operations = append(me.Operations, operation)
		}
	}
	return nil
}
