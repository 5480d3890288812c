package cli

import (
	"cmp"
	"errors"
	"math"
	"strings"

	"github.com/spf13/cobra"

	"keywright/app/station"
	"keywright/serialproto/p25"
	"keywright/store"
)

const markHeaders = "NO.|OWNER|KEYS|IN"

func markRow(m station.Mark) []any {
	return []any{m.Ref, m.Owner, m.Covers(), cmp.Or(m.RadioName, "every radio")}
}

// slnRange is one SLN, or those from one to another.
type slnRange struct{ first, last p25.SLN }

func parseSLNRange(text string) (r slnRange, err error) {
	first, last, isRange := strings.Cut(text, "-")
	if !isRange {
		last = first
	}
	r.first, err = slnFlag.parse(first)
	if err != nil {
		return r, err
	}
	r.last, err = slnFlag.parse(last)
	if err == nil && r.last < r.first {
		err = errors.New("put the lower SLN first")
	}
	return r, err
}

func (a *app) mark() *cobra.Command {
	var mark station.Mark
	var ranges []slnRange
	run := func(s *station.Station, _ []string) error {
		if len(ranges) == 0 {
			ranges = []slnRange{{first: 0, last: math.MaxUint16}}
		}
		var marks []station.Mark
		for _, r := range ranges {
			mark.FirstSLN = r.first
			mark.LastSLN = r.last
			marks = append(marks, mark)
		}
		marks, err := s.AddMarks(marks...)
		return showTable(&a.console, marks, err, markHeaders, markRow)
	}
	const summary = "Mark slots or keys as another owner's, so that audits expect them and keying leaves them"
	c := a.vaultCommand("mark", summary, run)
	c.Example = "  kwctl fleet mark --owner 'State KMF' --sln 61440-61443"
	c.Flags().StringVar(&mark.Owner, "owner", "", "the `NAME` of whoever owns them")
	c.Flags().StringVar(&mark.RadioName, "radio", "", "only in the radio of this `NAME` (default: the whole fleet)")
	parser[slnRange]{kind: "N[-M]", parse: parseSLNRange}.repeated(c, &ranges, "sln", "their SLNs; may be repeated")
	keysetFlag.flag(c, &mark.Keyset, "keyset", "only in this keyset")
	number[p25.KeyID](0, 0xFFFF).optional(c, &mark.KeyID, "key-id", "only keys of this ID")
	c.MarkFlagsOneRequired("sln", "keyset", "key-id")
	return require(c, "owner")
}

func (a *app) listMarks() *cobra.Command {
	run := func(s *station.Station, _ []string) error {
		marks, err := s.Marks()
		return showTable(&a.console, marks, err, markHeaders, markRow)
	}
	return a.vaultCommand("marks", "List what is marked as other owners'", run)
}

func (a *app) unmark() *cobra.Command {
	run := func(s *station.Station, args []string) error {
		n, err := number(1, math.MaxInt32).parse(args[0])
		if err != nil {
			return usage("a mark goes by its number in `kwctl fleet marks`")
		}
		return a.done(s.RemoveMark(store.MarkRef(n)), "Removed mark %d.", n)
	}
	return a.vaultCommand("unmark NUMBER", "Remove a mark", run)
}
