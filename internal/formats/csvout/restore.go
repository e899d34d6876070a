package csvout

import "strings"

// Restore returns a cell without the apostrophe that Write puts before a formula.
func Restore(cell string) string {
	if text, marked := strings.CutPrefix(cell, "'"); marked && isFormula(text) {
		return text
	}
	return cell
}
