package access

import (
	"maps"
	"slices"
	"strings"

	"github.com/ambit-authz/ambit/internal/directory/refusal"
	"github.com/ambit-authz/ambit/internal/directory/request"
	"github.com/ambit-authz/ambit/relations"
	"github.com/ambit-authz/ambit/schema"
)

// Caution says what a person must not lose by their own change of a condition's settings, unless they confirm it.
type Caution int

// The levels of caution.
const (
	// KeepOperations protects the permissions that guard Ambit's own operations.
	KeepOperations Caution = iota
	// KeepEverything protects every permission.
	KeepEverything
	// Confirmed protects nothing.
	Confirmed
)

// CodeLockout is the code of the refusal that a person may overrule with Confirmed.
const CodeLockout = "would_lock_out"

// refuseLockout refuses settings under which a person would lose a permission on the tenant that they have for this very request.
func refuseLockout(v *request.View, c *schema.Condition, next relations.Caveat, caution Caution) error {
	if caution == Confirmed || v.Who.User == "" || next == "" {
		return nil
	}
	self, guards := v.OwnSubject(), slices.Collect(maps.Values(v.Model.Guards))
	if holds, err := v.WouldHold(next); err != nil || holds {
		return err
	}
	var lost []string
	for _, name := range v.Model.BoundBy(c) {
		if caution == KeepOperations && !slices.Contains(guards, name) {
			continue
		}
		grounds, err := v.Grounds(request.Question{Subject: self, Permission: v.Model.Permission(name), On: v.WholeTenant().Ref})
		if err != nil {
			return err
		}
		if grounds.Allowed() && !grounds.Without(c).Allowed() {
			lost = append(lost, name)
		}
	}
	if len(lost) == 0 {
		return nil
	}
	const shown = 5
	list, from := strings.Join(lost[:min(len(lost), shown)], ", "), ""
	if len(lost) > shown {
		list += " and more"
	}
	if c.TakesAddress() && v.Address().IsValid() {
		from = ", which comes from " + v.Address().String()
	}
	undo := ""
	if slices.Contains(lost, v.Model.Guard(schema.ManageConditions)) && !v.MayDoEverything() {
		undo = " You could not change the settings back from here."
	}
	return refusal.New(refusal.KindConflict, CodeLockout,
		"These settings would lock you out. The condition %s would no longer hold for this request%s, so you would lose %s.%s", c.Name, from, list, undo)
}
