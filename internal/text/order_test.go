package text_test

import (
	"cmp"
	"testing"

	. "keywright/internal/testkit"
	"keywright/internal/text"
)

func TestNamesGoInTheOrderThatPeopleExpect(t *testing.T) {
	names := []string{
		"", "9", "10", "99999999999999999999999", "car", "Car 02", "Car 2", "car 2 B", "Car 10 A", "Engine", "éclair",
	}
	for i, a := range names {
		for j, b := range names {
			Equal(t, cmp.Compare(i, j), cmp.Compare(text.Naturally(a, b), 0))
		}
	}
}
