package cli

import (
	"context"
	"encoding/json"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/ambit-authz/ambit/internal/directory/access"
	"github.com/ambit-authz/ambit/internal/directory/paging"
	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/directory/request"
	"github.com/ambit-authz/ambit/internal/lists"
	"github.com/ambit-authz/ambit/internal/server"
)

// tenantCondition is a condition with one tenant's settings.
type tenantCondition struct {
	Name        string          `json:"name"`
	Description string          `json:"description"`
	Settings    []tenantSetting `json:"settings"`
}

type tenantSetting struct {
	Name   string          `json:"name"`
	Value  json.RawMessage `json:"value"`
	Source access.Source   `json:"source"`
}

func tenantConditionOf(c access.Condition) tenantCondition {
	return tenantCondition{c.Name, c.Description, lists.Map(c.Values, func(s access.SettingValue) tenantSetting { return tenantSetting{s.Name, s.Value, s.Source} })}
}

type settingsChange struct {
	Tenant, Condition string
	access.SettingsChange
}

var listConditionsOperation = server.Define("conditions.list", conditionsOf, func(ctx context.Context, job server.Job[access.Conditions], in settingsChange) ([]tenantCondition, error) {
	list, err := job.Part.List(ctx, request.Operator(in.Tenant), paging.Page{})
	return lists.Map(list.Items, tenantConditionOf), err
})

var setConditionOperation = server.Define("conditions.set", conditionsOf, func(ctx context.Context, job server.Job[access.Conditions], in settingsChange) ([]tenantCondition, error) {
	c, err := job.Part.Set(ctx, request.Operator(in.Tenant), in.Condition, in.SettingsChange)
	if err != nil {
		return nil, err
	}
	return []tenantCondition{tenantConditionOf(*c)}, nil
})

func conditionsCommand() *cobra.Command {
	const most = 1 + 64 // a condition, and as many settings as it can have
	list := settingsCommand(&cobra.Command{
		Use: "list --tenant ID", Short: "List the model's conditions, with a tenant's settings", Args: arguments(0, 0),
	}, listConditionsOperation, nil)
	set := settingsCommand(&cobra.Command{
		Use: "set --tenant ID CONDITION NAME=VALUE...", Short: "Give a tenant its own values for a condition's settings", Args: arguments(2, most),
		Example: "  ambit conditions set --tenant acme office_network networks=10.0.0.0/8,192.168.0.0/16",
	}, setConditionOperation, func(change *access.SettingsChange, args []string) (err error) {
		change.Values, change.Typed, err = parseValues(args)
		return err
	})
	reset := settingsCommand(&cobra.Command{
		Use: "reset --tenant ID CONDITION [NAME...]", Short: "Return a tenant's settings for a condition to its plan's values or the defaults", Args: arguments(1, most),
		Example: "  ambit conditions reset --tenant acme office_network",
	}, setConditionOperation, func(change *access.SettingsChange, args []string) error {
		change.Values, change.ResetOthers = records.Settings{}, len(args) == 0
		for _, name := range args {
			change.Values[name] = nil
		}
		return nil
	})
	return group("conditions", "Read and change a tenant's settings for the model's conditions", list, set, reset)
}

// settingsCommand completes a command about a tenant's settings. If it names a condition, read takes the arguments after that.
func settingsCommand(cmd *cobra.Command, op server.Operation[settingsChange, []tenantCondition], read func(*access.SettingsChange, []string) error) *cobra.Command {
	var in settingsChange
	tenantFlag(cmd, &in.Tenant)
	return operate(cmd, op, func(args []string) (_ settingsChange, err error) {
		if in.Condition = argument(args, ""); read != nil {
			err = read(&in.SettingsChange, args[1:])
		}
		return in, err
	}, printSettings)
}

func printSettings(p *page, conditions []tenantCondition) {
	p.row("CONDITION", "SETTING", "FROM", "VALUE")
	for _, c := range conditions {
		if len(c.Settings) == 0 {
			p.row(c.Name, "-", "-", "-")
		}
		for _, s := range c.Settings {
			p.row(c.Name, s.Name, string(s.Source), string(s.Value))
		}
	}
}

// parseValues reads values for conditions. Each text is NAME=VALUE, or a JSON object.
func parseValues(texts []string) (values map[string]json.RawMessage, typed map[string]string, err error) {
	typed = map[string]string{}
	for _, text := range texts {
		name, value, isPair := strings.Cut(text, "=")
		_, repeated := typed[name]
		switch {
		case strings.HasPrefix(strings.TrimSpace(text), "{"):
			if err := json.Unmarshal([]byte(text), &values); err != nil {
				return nil, nil, fmt.Errorf("%q is not a JSON object: %w", text, err)
			}
		case !isPair || name == "":
			return nil, nil, fmt.Errorf("write a value as NAME=VALUE, such as ip=10.1.2.3, or all of them as a JSON object, not %q", text)
		case repeated:
			return nil, nil, fmt.Errorf("%s is given twice: write a list with commas, as in %s=a,b", name, name)
		default:
			typed[name] = value
		}
	}
	return values, typed, nil
}
