package spool_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"keywright/internal/spool"
	. "keywright/internal/testkit"
)

func TestASortKeepsEveryRowAndTheOrderOfEquals(t *testing.T) {
	var rows spool.Rows
	defer rows.Close()
	var want, got [][]string
	random := rand.New(rand.NewPCG(1, 2))
	for i := range 12_000 {
		row := []string{fmt.Sprint(random.IntN(3000)), fmt.Sprintf("%0100d", i)}
		rows.Add(row...)
		want = append(want, row)
	}
	slices.SortStableFunc(want, func(a, b []string) int { return strings.Compare(a[0], b[0]) })
	OK(t, rows.Sort(strings.Compare))
	OK(t, rows.Each(func(row []string) error {
		got = append(got, slices.Clone(row))
		return nil
	}))
	Equal(t, true, slices.EqualFunc(want, got, slices.Equal))
}
