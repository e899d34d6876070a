package cli

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/ambit-authz/ambit/internal/directory/refusal"
	"github.com/ambit-authz/ambit/internal/directory/upkeep"
	"github.com/ambit-authz/ambit/internal/modeldiff"
	"github.com/ambit-authz/ambit/internal/server"
	"github.com/ambit-authz/ambit/schema"
)

type application struct {
	Model *schema.Model
	upkeep.ApplyOptions
}

// migration is what a model changes, or would have changed had it not been refused.
type migration struct {
	upkeep.Migration
	Refused string `json:"refused,omitempty"`
}

var applyOperation = server.Define("model.apply", upkeepOf, func(ctx context.Context, job server.Job[*upkeep.Part], in application) (migration, error) {
	m, err := job.Part.ApplyModel(ctx, in.Model, in.ApplyOptions)
	if refused, ok := errors.AsType[*refusal.Error](err); ok && refused.Kind == refusal.KindConflict && m != nil {
		return migration{*m, refused.Message}, nil
	} else if err != nil {
		return migration{}, err
	}
	return migration{Migration: *m}, nil
})

func applyModelCommand() *cobra.Command {
	var in application
	var moves []string
	cmd := &cobra.Command{
		Use:   "apply NAME|FILE",
		Short: "Make a model the live one, and say who gains and loses what",
		Long: `Make a model the live one, and say who gains and loses what. Running servers follow with no restart.
A model that removes something in use is refused, with exit status 1.`,
		Example: "  ambit model apply model.yaml --dry-run\n  ambit model apply model.yaml --move manager=lead",
		Args:    arguments(1, 1),
	}
	cmd.Flags().BoolVar(&in.DryRun, "dry-run", false, "say what would change, and change nothing")
	cmd.Flags().StringSliceVar(&moves, "move", nil, "give the holders of a role another, as `OLD=NEW`; may be repeated")
	return opensData(cmd, func(s session, args []string) (err error) {
		if in.Moves, err = parseMoves(moves); err != nil {
			return misuse(cmd, err)
		}
		if in.Model, err = schema.Load(args[0]); err != nil {
			return err
		}
		m, err := perform(s, applyOperation, in, server.Streams{})
		if err != nil {
			return err
		}
		err = show(cmd, m, m.print)
		if m.Refused != "" {
			cmd.PrintErrln("Refused. " + m.Refused)
		}
		return verdict(m.Refused == "", err)
	})
}

func parseMoves(texts []string) (map[string]string, error) {
	moves := map[string]string{}
	for _, text := range texts {
		from, to, _ := strings.Cut(text, "=")
		from, to = strings.TrimSpace(from), strings.TrimSpace(to)
		if from == "" || to == "" {
			return nil, fmt.Errorf("write --move as OLD=NEW, such as manager=lead, not %q", text)
		}
		if earlier := moves[from]; earlier != "" && earlier != to {
			return nil, fmt.Errorf("--move sends %s to both %s and %s", from, earlier, to)
		}
		moves[from] = to
	}
	return moves, nil
}

func (m migration) print(p *page) {
	for _, part := range []struct {
		what string
		modeldiff.Names
	}{
		{"permissions", m.Diff.Permissions}, {"roles", m.Diff.Roles}, {"resource types", m.Diff.Types},
		{"resource roles", m.Diff.ResourceRoles}, {"platform roles", m.Diff.PlatformRoles},
		{"support roles", m.Diff.SupportRoles}, {"plans", m.Diff.Plans}, {"features", m.Diff.Features}, {"conditions", m.Diff.Conditions},
	} {
		p.list("Adds "+part.what+":", part.Added)
		p.list("Removes "+part.what+":", part.Removed)
	}
	for _, setting := range m.Diff.Settings {
		p.line("Changes the %s from %s to %s", setting.Name, setting.Old, setting.New)
	}
	for _, condition := range slices.Sorted(maps.Keys(m.DroppedSettings)) {
		p.line("Drops values that were set for %s in %s. Their audit logs keep them.", condition, count(m.DroppedSettings[condition], "tenant", "tenants"))
	}
	if m.Diff.Empty() && len(m.Moves) == 0 {
		p.line("The model decides everything as the live one does.")
	}
	for _, move := range m.Moves {
		printEffect(p, "Role "+move.Name+", moved to "+move.To, move.Effect)
	}
	for _, effect := range m.Effects {
		printEffect(p, holderName(effect.Holder), effect)
	}
	switch people := count(m.People, "person", "people"); {
	case m.Applied:
		p.row()
		p.line("Applied. It touched %s.", people)
	case m.Refused == "":
		p.row()
		p.line("Nothing was changed. It would touch %s.", people)
	}
}

func printEffect(p *page, title string, e upkeep.Effect) {
	if e.Kind != modeldiff.Grantable {
		title += " (" + count(e.People, "person", "people") + ")"
	}
	p.row()
	p.row(title)
	p.list("  gains", e.Gained)
	p.list("  loses", e.Lost)
}

func holderName(h modeldiff.Holder) string {
	switch h.Kind {
	case modeldiff.ResourceRole:
		return "Role " + h.Name + " on " + h.Type
	case modeldiff.PlatformRole:
		return "Platform role " + h.Name
	case modeldiff.Owner:
		return "Owners of " + h.Type
	case modeldiff.Grantable:
		return "What may be granted on " + h.Type
	case modeldiff.Plan:
		return "Plan " + h.Name
	}
	return "Role " + h.Name
}
