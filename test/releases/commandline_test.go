package releases_test

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ambit-authz/ambit/internal/lists"
	"github.com/ambit-authz/ambit/internal/testkit/testenv"
)

const commandsFile = "commands.jsonl"

// command is a command of a binary, as its help shows it.
type command struct {
	// Name is the words after "ambit", such as "model apply".
	Name  string   `json:"command"`
	Flags []option `json:"flags,omitempty"`
	// required counts the arguments that the usage line asks for.
	required int
}

// option is a flag.
type option struct {
	Name      string `json:"name"`
	Shorthand string `json:"shorthand,omitempty"`
	Type      string `json:"type"`
}

var (
	subcommandSection = regexp.MustCompile(`(?s)\nAvailable Commands:\n(.*?)\n\n`)
	flagLine          = regexp.MustCompile(`(?m)^  (?:-(\w), |    )--([\w-]+)( \S+)?  .*$`)
	usageLine         = regexp.MustCompile(`\nUsage:\n  (.*)`)
	optionalOrFlag    = regexp.MustCompile(`\[.*?\]|--\S+ \S+`)
)

// commandsOf reads the help of a binary, and of each command that it lists.
func commandsOf(t *testing.T, binary string) (all []command) {
	p, types := newProgram(t, binary), map[string]string{}
	for waiting := [][]string{nil}; len(waiting) > 0; waiting = waiting[1:] {
		words := waiting[0]
		help := string(p.run(t, slices.Concat(words, []string{"--help"})...))
		usage := usageLine.FindStringSubmatch(help)
		require.NotNil(t, usage, "the help of %q has no usage line", words)
		c := command{Name: strings.Join(words, " "), required: len(strings.Fields(optionalOrFlag.ReplaceAllString(usage[1], ""))) - len(words) - 1}
		for _, match := range flagLine.FindAllStringSubmatch(help, -1) {
			o, line := option{Name: match[2], Shorthand: match[1], Type: "switch"}, strings.Join(strings.Fields(match[0]), " ")
			if takesValue := match[3] != ""; takesValue {
				if types[line] == "" { // commands share flags, and one try is enough for each
					types[line] = typeOfFlag(t, p, words, o.Name)
				}
				o.Type = types[line]
			}
			c.Flags = append(c.Flags, o)
		}
		all = append(all, c)
		if section := subcommandSection.FindStringSubmatch(help); section != nil {
			for line := range strings.Lines(section[1]) {
				waiting = append(waiting, slices.Concat(words, strings.Fields(line)[:1]))
			}
		}
	}
	return all
}

// nonsense is text that is not a number, an address, a URL or even a list, since its quote is not closed.
const nonsense = `a b,"c`

// typeOfFlag names the first kind of value that a flag takes. The help cannot tell: it shows a word
// for people, such as "folder", which may be reworded.
func typeOfFlag(t *testing.T, p program, words []string, name string) string {
	for _, kind := range []struct{ name, sample string }{
		{"text", nonsense}, {"list", "a,b"}, {"size", "64MB"}, {"duration", "90s"}, {"number", "1.5"}, {"integer", "7"},
	} {
		if finish(t, p.command(slices.Concat(words, []string{"--" + name + "=" + kind.sample, "--help"})...)).status == 0 {
			return kind.name
		}
	}
	return "choice"
}

func commandLosses(before, now []command) (lost []string) {
	for _, old := range before {
		i := slices.IndexFunc(now, func(c command) bool { return c.Name == old.Name })
		if i < 0 {
			lost = append(lost, fmt.Sprintf("ambit %s is missing", old.Name))
			continue
		}
		for _, had := range old.Flags {
			name, has := fmt.Sprintf("ambit %s --%s", old.Name, had.Name), now[i].Flags
			switch j := slices.IndexFunc(has, func(o option) bool { return o.Name == had.Name }); {
			case j < 0:
				lost = append(lost, name+" is missing")
			case has[j].Type != had.Type:
				lost = append(lost, fmt.Sprintf("%s was of type %s, and is of type %s", name, had.Type, has[j].Type))
			case had.Shorthand != "" && has[j].Shorthand != had.Shorthand:
				lost = append(lost, fmt.Sprintf("%s has lost its shorthand -%s", name, had.Shorthand))
			}
		}
	}
	return lost
}

func TestCommandsFlagsAndVariablesAreKept(t *testing.T) {
	t.Parallel()
	binary := testenv.Ambit(t)
	commands := commandsOf(t, binary)
	var released []string
	for _, name := range releasesFolder(t).list(t) {
		released = append(released, readLines[string](t, releasesFolder(t).sub(name), variablesFile)...)
	}
	read, _ := tryVariables(t, trialsOf(t, binary, commands), lists.Distinct(released))
	forEachRelease(t, func(t *testing.T, release folder) {
		assert.Empty(t, commandLosses(readLines[command](t, release, commandsFile), commands))
		for _, name := range readLines[string](t, release, variablesFile) {
			assert.True(t, slices.Contains(read, name), "the variable %s has no effect", name)
		}
	})
}

func TestACommandMayGainAndMayNotLose(t *testing.T) {
	const before = `[{"command":"model init","flags":[{"name":"output","shorthand":"o","type":"text"},{"name":"json","type":"switch"}]}]`
	for _, c := range []struct{ name, old, new, lost string }{
		{"a new command", `[{"command"`, `[{"command":"prune"},{"command"`, ""},
		{"a new flag", `"flags":[`, `"flags":[{"name":"force","type":"switch"},`, ""},
		{"a new shorthand", `"name":"json"`, `"name":"json","shorthand":"j"`, ""},
		{"a renamed command", `model init`, `model new`, "ambit model init is missing"},
		{"a renamed flag", `output`, `file`, "ambit model init --output is missing"},
		{"a changed type", `switch`, `text`, "--json was of type switch, and is of type text"},
		{"a lost shorthand", `"shorthand":"o",`, ``, "--output has lost its shorthand -o"},
	} {
		t.Run(c.name, func(t *testing.T) {
			assertReports(t, commandLosses(decode[[]command](t, []byte(before)), decode[[]command](t, []byte(edited(t, before, c.old, c.new)))), c.lost)
		})
	}
}
