// Package lists owns the few operations on slices that the standard library lacks.
package lists

import (
	"maps"
	"slices"
)

// Map converts each item of a list. The result is never nil, so JSON shows an empty one as [].
func Map[T, U any](list []T, convert func(T) U) []U {
	converted := make([]U, len(list))
	for i, item := range list {
		converted[i] = convert(item)
	}
	return converted
}

// Strings converts a list of some string type, such as the constants of an enumeration.
func Strings[T ~string](list []T) []string {
	return Map(list, func(item T) string { return string(item) })
}

// Keep returns the items whose answers are true.
func Keep[T any](items []T, answers []bool) []T {
	kept := []T{}
	for i, yes := range answers {
		if yes {
			kept = append(kept, items[i])
		}
	}
	return kept
}

// Distinct returns a sorted copy of a list, without repeats and never nil.
func Distinct(list []string) []string {
	list = append([]string{}, list...)
	slices.Sort(list)
	return slices.Compact(list)
}

// Without returns what is in one list and not in another.
func Without(list, others []string) []string {
	drop := make(map[string]bool, len(others))
	for _, other := range others {
		drop[other] = true
	}
	return slices.DeleteFunc(slices.Clone(list), func(s string) bool { return drop[s] })
}

// KeysOfBoth returns the keys that either of two maps has, sorted and without repeats.
func KeysOfBoth[K ~string, A, B any](a map[K]A, b map[K]B) []K {
	keys := slices.AppendSeq(slices.Collect(maps.Keys(a)), maps.Keys(b))
	slices.Sort(keys)
	return slices.Compact(keys)
}
