package cli

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"github.com/ambit-authz/ambit/internal/suggest"
	"github.com/ambit-authz/ambit/schema"
)

func modelCommand() *cobra.Command {
	return group("model", "Write, test and apply access models",
		listModelsCommand(), initModelCommand(), showModelCommand(), compileModelCommand(), testModelCommand(), applyModelCommand(), jsonSchemaCommand(), constantsCommand())
}

type modelSummary struct {
	Name          string   `json:"name"`
	Description   string   `json:"description"`
	Roles         []string `json:"roles"`
	ResourceTypes []string `json:"resource_types"`
	Permissions   int      `json:"permissions"`
}

func listModelsCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "list",
		Short: "List the built-in models",
		Args:  arguments(0, 0),
		RunE: func(cmd *cobra.Command, _ []string) error {
			var models []modelSummary
			for _, name := range schema.Builtins() {
				m, err := schema.Load(name)
				if err != nil {
					return err
				}
				summary := modelSummary{Name: name, Description: m.Description, Permissions: len(m.Permissions)}
				for _, role := range m.Roles {
					summary.Roles = append(summary.Roles, role.Name)
				}
				for _, t := range m.Types {
					summary.ResourceTypes = append(summary.ResourceTypes, t.Name)
				}
				models = append(models, summary)
			}
			return show(cmd, models, func(p *page) {
				p.row("NAME", "ROLES", "TYPES", "PERMISSIONS", "DESCRIPTION")
				for _, m := range models {
					p.row(m.Name, fmt.Sprint(len(m.Roles)), fmt.Sprint(len(m.ResourceTypes)), fmt.Sprint(m.Permissions), m.Description)
				}
			})
		},
	}
	jsonFlag(cmd)
	return cmd
}

func initModelCommand() *cobra.Command {
	var output string
	cmd := &cobra.Command{
		Use:     "init [MODEL]",
		Short:   "Print a built-in model's YAML, to start your own from",
		Example: "  ambit model init > model.yaml\n  ambit model init governance --output model.yaml",
		Args:    arguments(0, 1),
		RunE: func(cmd *cobra.Command, args []string) error {
			name := argument(args, schema.Builtins()[0])
			source, ok := schema.Source(name)
			if !ok {
				return fmt.Errorf("no built-in model is called %q%s; they are %s",
					name, suggest.Hint(name, schema.Builtins()), strings.Join(schema.Builtins(), ", "))
			}
			if output == "" {
				_, err := cmd.OutOrStdout().Write(source)
				return err
			}
			file, err := os.OpenFile(output, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o644)
			if errors.Is(err, fs.ErrExist) {
				return fmt.Errorf("%s exists, and was left as it is", output)
			} else if err != nil {
				return err
			}
			_, err = file.Write(source)
			return errors.Join(err, file.Close())
		},
	}
	cmd.Flags().StringVarP(&output, "output", "o", "", "new `file` to write instead of standard output")
	return cmd
}

func compileModelCommand() *cobra.Command {
	return &cobra.Command{
		Use:     "compile NAME|FILE",
		Short:   "Print a model's SpiceDB schema",
		Example: "  ambit model compile model.yaml > model.zed",
		Args:    arguments(1, 1),
		RunE: func(cmd *cobra.Command, args []string) error {
			model, err := schema.Load(args[0])
			if err != nil {
				return err
			}
			_, err = io.WriteString(cmd.OutOrStdout(), schema.Compile(model))
			return err
		},
	}
}

func jsonSchemaCommand() *cobra.Command {
	return &cobra.Command{
		Use:     "schema",
		Short:   "Print the JSON Schema of model files, for an editor",
		Example: "  ambit model schema > model.schema.json",
		Args:    arguments(0, 0),
		RunE: func(cmd *cobra.Command, _ []string) error {
			_, err := io.WriteString(cmd.OutOrStdout(), schema.JSONSchema())
			return err
		},
	}
}
