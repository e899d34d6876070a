package console

import (
	"html/template"
	"strings"
	"unicode"
	"unicode/utf8"
)

var templateFuncs = template.FuncMap{
	"asset": assetURL,
	"words": words,
}

// words turns a name from the model into a label: "security_operator" into "Security operator".
func words(name string) string {
	first, size := utf8.DecodeRuneInString(name)
	if size == 0 {
		return ""
	}
	return string(unicode.ToUpper(first)) + strings.ReplaceAll(name[size:], "_", " ")
}
