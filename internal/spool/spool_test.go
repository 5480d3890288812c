package spool_test

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"keywright/internal/spool"
	. "keywright/internal/testkit"
)

// fill adds several megabytes of rows, whose fields are empty, common or rare.
func fill(rows *spool.Rows) (added [][]string) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 20_000 {
		var row []string
		for range random.IntN(5) {
			row = append(row, strings.Repeat(fmt.Sprint(random.IntN(1+random.IntN(9000)), "\x00é"), random.IntN(3)*20))
		}
		rows.Add(row...)
		added = append(added, row)
	}
	return added
}

func TestRowsComeBackAndLeaveNoFile(t *testing.T) {
	folder := t.TempDir()
	t.Setenv("TMPDIR", folder)
	var rows spool.Rows
	added := fill(&rows)
	for range 2 {
		read := 0
		OK(t, rows.Each(func(fields []string) error {
			if !slices.Equal(fields, added[read]) {
				return fmt.Errorf("row %d is %q, and was %q", read, fields, added[read])
			}
			read++
			return nil
		}))
		Equal(t, len(added), read)
	}
	rows.Close()
	Equal(t, 0, len(Must(os.ReadDir(folder))(t)))
}

func TestNoRoomIsAnErrorAndNotAShortList(t *testing.T) {
	t.Setenv("TMPDIR", filepath.Join(t.TempDir(), "absent"))
	var rows spool.Rows
	defer rows.Close()
	fill(&rows)
	err := rows.Each(func([]string) error {
		t.Fatal("a row was passed on")
		return nil
	})
	if err == nil || !strings.Contains(err.Error(), "TMPDIR") {
		t.Errorf("got %v", err)
	}
}
