package console

import (
	"maps"
	"net/http"
	"slices"
)

// question is the data of the page that asks before something that is hard to undo.
type question struct {
	Heading, Consequence, Button string
	Fields                       []field
	// Word, if set, must be typed in.
	Word string
}

func (v *visit) confirmed() bool { return v.Field("confirmed") != "" }

// resent returns the fields with which a page sends the posted form again, confirmed. It leaves out those that it asks for anew.
func (v *visit) resent(except ...string) []field {
	fields := []field{{"confirmed", "yes"}}
	for _, name := range slices.Sorted(maps.Keys(v.gin.Request.PostForm)) {
		for _, value := range v.postedAll(name) {
			if name != "confirmed" && !slices.Contains(except, name) {
				fields = append(fields, field{name, value})
			}
		}
	}
	return fields
}

// ask shows a question, whose button sends the same form again, confirmed.
func (v *visit) ask(heading, consequence, button string) error {
	return v.render("confirm", question{Heading: heading, Consequence: consequence, Button: button, Fields: v.resent()})
}

// typedOut reports whether the person has confirmed by typing a word.
func (v *visit) typedOut(word string) bool {
	return v.confirmed() && (v.Field("word") == word || v.posted("word") == word)
}

// askToType is ask for what destroys so much that a slip of the hand must not do it.
func (v *visit) askToType(word, heading, consequence, button string) error {
	if v.confirmed() {
		v.status, v.Problem = http.StatusUnprocessableEntity, "That is not the ID. Nothing was changed."
	}
	return v.render("confirm", question{heading, consequence, button, v.resent("word"), word})
}
