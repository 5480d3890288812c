package cli

import (
	"cmp"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"keywright/app/station"
	"keywright/internal/text"
)

func (a *app) auditTalk() *cobra.Command {
	run := func(s *station.Station, _ []string) error {
		talk, err := s.AuditTalk()
		if err != nil {
			return err
		}
		if a.json {
			err = printJSONList(&a.console, talk)
		} else {
			a.printTalk(talk)
		}
		isAmiss := func(t station.Talk) bool { return !t.OK() }
		return cmp.Or(err, difference(!slices.ContainsFunc(talk, isAmiss)))
	}
	return a.vaultCommand("talk", "Show for each SLN/CKR who talks with which key, and who cannot hear whom", run)
}

const talkHeaders = "SLN/CKR|TALKS WITH|RADIOS|WHICH|CANNOT HEAR THEM"

func (a *app) printTalk(all []station.Talk) {
	var rows [][]any
	mute, split := 0, 0
	for _, t := range all {
		if len(t.Mute) > 0 {
			mute++
			rows = append(rows, []any{t.SLN, "MUTE: no key", len(t.Mute), text.Some(t.Mute), ""})
		}
		if t.IsSplit() {
			split++
		}
		for _, side := range t.Sides {
			rows = append(rows, []any{t.SLN, side.Words(), len(side.Radios), text.Some(side.Radios), text.Some(side.Deaf)})
		}
		if len(t.Unchecked) > 0 {
			rows = append(rows, []any{t.SLN, "not known", len(t.Unchecked), text.Some(t.Unchecked), ""})
		}
	}
	printTable(&a.console, talkHeaders, rows, func(row []any) []any { return row })
	a.say("Result, from the records: %s; %d with mute radios, and %d split.", text.Count(len(all), "SLN"), mute, split)
}

func (a *app) abilities() *cobra.Command {
	var of station.AbilitiesOf
	var edit station.AbilitiesEdit
	run := func(s *station.Station, args []string) error {
		of.Radio = strings.Join(args, "")
		can, err := s.Abilities(of)
		if err == nil && edit != (station.AbilitiesEdit{}) {
			can, err = s.EditAbilities(of, edit)
		}
		if err != nil {
			return err
		}
		return a.show(can, func() {
			a.field("Radio", can.Radio)
			a.field("Model", can.Model)
			a.field("Abilities", can.Words())
		})
	}
	c := a.vaultCommand("abilities [RADIO]", "Show or set what a radio or a model can do with keys", run)
	c.Long = c.Short + ".\n\nKeying learns these from the radio's answers. Where a radio and its model differ, " +
		"the stricter stands. An empty list clears one."
	yesOrNo := parser[bool]{kind: "yes|no", parse: func(given string) (bool, error) {
		answer, err := choice("yes", "no").parse(given)
		return answer == "yes", err
	}}
	c.Flags().StringVar(&of.Model, "model", "", "every radio of this `MODEL`, in place of one radio")
	valuesFlag(c, tekKeysetFlag, &edit.Keysets, "keysets", "the keysets that it has for traffic keys")
	yesOrNo.optional(c, &edit.ChangesOver, "changeover", "whether it changes over on the cable")
	yesOrNo.optional(c, &edit.TakesCopies, "copies", "whether it takes one key in two keysets")
	yesOrNo.optional(c, &edit.ErasesOld, "erases-old", "whether it erases the keyset that it leaves at a changeover")
	number(0, 0xFFFF).optional(c, &edit.Room, "room", "how many keys it holds, or 0 if that is not known")
	valuesFlag(c, algorithmFlag, &edit.Refuses, "refuses", "the algorithms that it does not take")
	valuesFlag(c, slnFlag, &edit.LeftOut, "leave-out", "the SLNs whose keys it is not to have")
	c.Flags().BoolVar(&edit.Forget, "forget", false, "first drop all that was learned or set")
	return c
}
