package cli

import (
	"context"
	"encoding/json"
	"errors"
	"io"
	"slices"

	"github.com/spf13/cobra"
	"go.yaml.in/yaml/v3"

	"github.com/ambit-authz/ambit/internal/directory/questions"
	"github.com/ambit-authz/ambit/internal/server"
	"github.com/ambit-authz/ambit/schema"
)

var liveModelOperation = server.Define("model.show", modelsOf, func(ctx context.Context, job server.Job[questions.Models], _ struct{}) (*schema.Model, error) {
	return job.Part.Live(ctx)
})

func showModelCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "show",
		Short: "Print the live model, as a model file",
		Long: `Print the live model, as a model file that "ambit model apply" takes. Ambit keeps what a model means and not its
text, so the comments are gone, and patterns and inherited permissions are written out.`,
		Example: "  ambit model show > live.yaml",
		Args:    arguments(0, 0),
	}
	return opensData(cmd, func(s session, _ []string) error {
		model, err := perform(s, liveModelOperation, struct{}{}, server.Streams{})
		if err != nil {
			return err
		}
		file := json.RawMessage(schema.Marshal(model))
		if wantsJSON(cmd) {
			return printJSON(cmd, file)
		}
		return writeYAML(cmd.OutOrStdout(), file)
	})
}

// writeYAML writes JSON as a person would write YAML, with its keys in the same order.
func writeYAML(out io.Writer, source json.RawMessage) error {
	var document yaml.Node
	if err := yaml.Unmarshal(source, &document); err != nil {
		return err
	}
	restyle(&document)
	encoder := yaml.NewEncoder(out)
	encoder.SetIndent(2)
	return errors.Join(encoder.Encode(&document), encoder.Close())
}

// restyle drops the quotes and braces that YAML can do without. A short list of plain values stays on one line.
func restyle(n *yaml.Node) {
	const longestInline = 8
	n.Style = 0
	nested := slices.ContainsFunc(n.Content, func(item *yaml.Node) bool { return item.Kind != yaml.ScalarNode })
	if n.Kind == yaml.SequenceNode && !nested && len(n.Content) <= longestInline {
		n.Style = yaml.FlowStyle
	}
	for _, child := range n.Content {
		restyle(child)
	}
}
