package cli

import (
	"context"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/ambit-authz/ambit/schema"
)

// What a shell is offered follows from a command's usage line and the names of its flags, so a new command needs no list of its own.

// completionPatience is how long a press of Tab may wait for the data.
const completionPatience = 2 * time.Second

// addCompletions offers models and files, for which no installation is needed.
func addCompletions(root *cobra.Command) {
	eachCommand(root, func(cmd *cobra.Command) {
		if cmd.ValidArgsFunction == nil && !cmd.HasSubCommands() {
			cmd.ValidArgsFunction = func(_ *cobra.Command, args []string, typed string) ([]string, cobra.ShellCompDirective) {
				return completeLocally(placeholder(cmd, len(args)), typed)
			}
		}
		completeFlag(cmd, "model", func(_ *cobra.Command, _ []string, typed string) ([]string, cobra.ShellCompDirective) {
			return completeLocally("NAME|FILE", typed)
		})
	})
}

func completeFlag(cmd *cobra.Command, name string, complete cobra.CompletionFunc) {
	_ = cmd.RegisterFlagCompletionFunc(name, complete) // It fails only for a command without the flag.
}

var flagInUsage = regexp.MustCompile(`--\S+( [A-Z]+)?`)

// placeholder returns the word of a command's usage line that stands for the argument at an index, or "" if there is none.
func placeholder(cmd *cobra.Command, index int) string {
	words := strings.Fields(strings.NewReplacer("[", "", "]", "").Replace(flagInUsage.ReplaceAllString(cmd.Use, "")))[1:]
	if last := len(words) - 1; last >= 0 && index > last && strings.HasSuffix(words[last], "...") {
		index = last
	}
	if index >= len(words) {
		return ""
	}
	return strings.TrimSuffix(words[index], "...")
}

func completeLocally(placeholder, typed string) ([]string, cobra.ShellCompDirective) {
	switch placeholder {
	case "FILE":
		return nil, cobra.ShellCompDirectiveDefault
	case "NAME|FILE": // A shell turns to files once no built-in model fits.
		return startingWith(typed, schema.Builtins()), cobra.ShellCompDirectiveDefault
	case "MODEL":
		return startingWith(typed, schema.Builtins()), cobra.ShellCompDirectiveNoFileComp
	}
	return nil, cobra.ShellCompDirectiveNoFileComp
}

func startingWith(typed string, names []string) []string {
	return slices.DeleteFunc(names, func(name string) bool { return !strings.HasPrefix(name, typed) })
}

// completeFromData offers the names that the session's installation holds.
func completeFromData(s *session) {
	s.ValidArgsFunction = func(_ *cobra.Command, args []string, typed string) ([]string, cobra.ShellCompDirective) {
		word := placeholder(s.Command, len(args))
		if source := argumentNames[word]; source != nil {
			return offer(s, source, args, typed)
		}
		return completeLocally(word, typed)
	}
	for name, source := range flagNames {
		completeFlag(s.Command, name, func(_ *cobra.Command, args []string, typed string) ([]string, cobra.ShellCompDirective) {
			return offer(s, source, args, typed)
		})
	}
}

// offer asks a source for names. Whatever goes wrong or takes too long, such as a folder with no data, gives none.
func offer(s *session, source nameSource, args []string, typed string) ([]string, cobra.ShellCompDirective) {
	ctx, cancel := context.WithTimeout(s.Root().Context(), completionPatience)
	defer cancel()
	found := make(chan []string, 1)
	go func() {
		defer close(found)
		if readSettings(s.Command) == nil {
			found <- startingWith(typed, source(completion{ctx, *s, args, typed}))
		}
	}()
	var names []string
	select {
	case names = <-found:
	case <-ctx.Done():
	}
	if len(names) > 0 && strings.HasSuffix(names[0], ":") { // An ID follows the type.
		return names, cobra.ShellCompDirectiveNoFileComp | cobra.ShellCompDirectiveNoSpace
	}
	return names, cobra.ShellCompDirectiveNoFileComp
}
