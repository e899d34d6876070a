package fold

import (
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// plainLetters spells the letters whose stroke or ligature Unicode does not count as an accent.
var plainLetters = strings.NewReplacer(
	"ß", "ss", "æ", "ae", "œ", "oe", "ø", "o", "ł", "l", "đ", "d", "ð", "d", "þ", "th", "ħ", "h", "ı", "i", "ς", "σ", "’", "'",
)

// accents are the marks that Latin, Greek and Cyrillic letters carry. In other scripts a mark may be
// a vowel, and is kept.
var accents = &unicode.RangeTable{R16: []unicode.Range16{{Lo: 0x0300, Hi: 0x036F, Stride: 1}}}

// Search returns text without letter case and accents, so that "nunez" is part of "José Núñez".
func Search(text string) string {
	if isASCII(text) {
		return strings.ToLower(text)
	}
	return plainLetters.Replace(norm.NFC.String(strings.Map(func(r rune) rune {
		if unicode.Is(accents, r) || isInvisible(r) {
			return -1
		}
		return unicode.ToLower(r)
	}, norm.NFKD.String(text))))
}

// PersonSearch is the text in which a search for a person looks.
func PersonSearch(id, email, name string) string {
	text := id + "\n" + email + "\n" + name
	if forMail := AddressForMail(email); forMail != email {
		text += "\n" + forMail
	}
	return Search(text)
}

// NameSearch is the text in which a search for a tenant or a resource looks. It is empty if the ID and the name are ASCII:
// SQL can fold those by itself, which saves storing each of them twice.
func NameSearch(id, name string) string {
	if isASCII(id) && isASCII(name) {
		return ""
	}
	return Search(id + "\n" + name)
}
