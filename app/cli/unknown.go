package cli

import (
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"keywright/app/station"
	"keywright/internal/text"
	"keywright/serialproto/p25"
)

const unknownHeaders = "SLN/CKR|KEY ID|ALGORITHM|RADIOS|DECISION|SLN IS PLANNED FOR|IN"

func unknownRow(key station.UnknownKey) []any {
	return []any{key.SLN, key.KeyID, key.Algorithm, len(key.Radios), key.Decision(), key.Blocks, text.Some(key.Radios)}
}

func (a *app) listUnknown() *cobra.Command {
	run := func(s *station.Station, _ []string) error {
		keys, err := s.UnknownKeys()
		return showTable(&a.console, keys, err, unknownHeaders, unknownRow)
	}
	return a.vaultCommand("unknown", "List the keys that radios hold and this vault lacks, and how many have each", run)
}

func (a *app) decideKey() *cobra.Command {
	var decision station.KeyDecision
	var algorithm *p25.Algorithm
	var later bool
	run := func(s *station.Station, _ []string) error {
		if decision.Owner == "" && !decision.Erase && !later {
			return usage("give --keep the owner's name")
		}
		if algorithm == nil {
			known, err := s.UnknownKeys()
			if err != nil {
				return err
			}
			known = slices.DeleteFunc(known, func(key station.UnknownKey) bool {
				return key.SLN != decision.SLN || key.KeyID != decision.KeyID
			})
			if len(known) != 1 {
				return fmt.Errorf("`kwctl fleet unknown` lists %s with that SLN and key ID; check them, or add --algorithm",
					text.Count(len(known), "key"))
			}
			algorithm = &known[0].Algorithm
		}
		decision.Algorithm = *algorithm
		return a.done(s.DecideKeys(a.officer(), decision), "%v.", decision)
	}
	c := a.vaultCommand("decide", "Decide once, for the whole fleet, what becomes of an unknown key", run)
	c.Example = "  kwctl fleet decide --sln 9 --key-id 77 --keep 'State Police'"
	slnFlag.flag(c, &decision.SLN, "sln", "its SLN")
	keyIDFlag.flag(c, &decision.KeyID, "key-id", "its key ID")
	algorithmFlag.optional(c, &algorithm, "algorithm", "its algorithm (default: the one that radios list)")
	c.Flags().StringVar(&decision.Owner, "keep", "", "keep it, as a key of this `OWNER`")
	c.Flags().BoolVar(&decision.Erase, "erase", false, "have keying erase it, with no further question")
	c.Flags().BoolVar(&later, "later", false, "take back what was decided")
	c.MarkFlagsOneRequired("keep", "erase", "later")
	c.MarkFlagsMutuallyExclusive("keep", "erase", "later")
	return require(c, "sln", "key-id")
}
