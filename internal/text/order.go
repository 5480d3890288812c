package text

import (
	"cmp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Naturally orders names as people do: in any case, and "unit 9 B" before "unit 10 A".
func Naturally(a, b string) int {
	restA, restB := a, b
	for restA != "" && restB != "" {
		var order int
		order, restA, restB = compareStarts(restA, restB)
		if order != 0 {
			return order
		}
	}
	return cmp.Or(len(restA)-len(restB), strings.Compare(a, b))
}

// SomeInOrder is Some, of the names that come first in that order.
func SomeInOrder(names []string) string {
	return Some(slices.SortedFunc(slices.Values(names), Naturally))
}

// compareStarts compares the numbers that both start with, or else their first characters.
func compareStarts(a, b string) (order int, restA, restB string) {
	numberA, restA := cutNumber(a)
	numberB, restB := cutNumber(b)
	if numberA != "" && numberB != "" {
		numberA = strings.TrimLeft(numberA, "0")
		numberB = strings.TrimLeft(numberB, "0")
		return cmp.Or(len(numberA)-len(numberB), strings.Compare(numberA, numberB)), restA, restB
	}
	letterA, sizeA := utf8.DecodeRuneInString(a)
	letterB, sizeB := utf8.DecodeRuneInString(b)
	return cmp.Compare(unicode.ToLower(letterA), unicode.ToLower(letterB)), a[sizeA:], b[sizeB:]
}

func cutNumber(s string) (digits, rest string) {
	end := 0
	for end < len(s) && '0' <= s[end] && s[end] <= '9' {
		end++
	}
	return s[:end], s[end:]
}
