package spool

import "slices"

// rowsPerPass is how many whole rows a sort holds at once.
const rowsPerPass = 5000

// Sort orders the rows by their first fields, and keeps the order of equals.
// It holds all those fields in memory, and reads the rest several times over.
func (r *Rows) Sort(compare func(a, b string) int) error {
	ranks, err := r.ranks(compare)
	if err != nil || slices.IsSorted(ranks) {
		return err
	}
	var sorted Rows
	for first := 0; first < len(ranks); first += rowsPerPass {
		batch := make([][]string, min(rowsPerPass, len(ranks)-first))
		row := 0
		err := r.Each(func(fields []string) error {
			if place := ranks[row] - first; place >= 0 && place < len(batch) {
				batch[place] = slices.Clone(fields)
			}
			row++
			return nil
		})
		if err != nil {
			sorted.Close()
			return err
		}
		for _, fields := range batch {
			sorted.Add(fields...)
		}
	}
	r.Close()
	*r = sorted
	return r.Err()
}

// ranks gives each row's place once they are sorted.
func (r *Rows) ranks(compare func(a, b string) int) ([]int, error) {
	var keys []string
	var rows []int
	err := r.Each(func(fields []string) error {
		rows = append(rows, len(keys))
		keys = append(keys, fields[0])
		return nil
	})
	slices.SortStableFunc(rows, func(a, b int) int { return compare(keys[a], keys[b]) })
	ranks := make([]int, len(rows))
	for rank, row := range rows {
		ranks[row] = rank
	}
	return ranks, err
}
