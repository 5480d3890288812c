package cli

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"keywright/app/station"
	"keywright/internal/text"
	"keywright/serialproto/p25"
	"keywright/store"
)

const successionHeaders = "KEY|FOLLOWED BY|KEYSET|SLN/CKR|KEY ID|CHECK"

func successionRow(s station.Succession) []any {
	return []any{s.Old.Label(), s.New.Label(), s.New.KeysetIn(p25.ActiveKeyset), s.New.SLN, s.New.KeyID, s.New.CheckValue}
}

func (a *app) rotateKeys() *cobra.Command {
	var request station.Rotation
	run := func(s *station.Station, _ []string) error { return a.startRotation(s, request) }
	c := a.vaultCommand("rotate [NAME...]", "Start a rotation: show the visits that it takes, "+
		"and generate the next keys", run)
	c.Long = c.Short + ".\n\n" + methodsHelp
	addSelection(c, &request.Selection)
	needSelection(c, &request.Selection)
	addStaging(c, &request.Staging, store.ByCable)
	keysetFlag.flag(c, &request.Keyset, "to",
		"the keyset for the next keys (default: whichever of 1 and 2 each key is not in)")
	c.Flags().BoolVar(&request.DryRun, "dry-run", false, "show the visits that it takes, and change nothing")
	return c
}

func (a *app) startRotation(s *station.Station, request station.Rotation) error {
	rotated, err := s.StartRotation(a.officer(), request)
	switch {
	case err != nil:
	case request.DryRun:
		defer a.forecast(rotated.Forecast, rotated.Notes)
	default:
		defer a.adviseOnJob(rotated.Job, request.Method)
	}
	return showTable(&a.console, rotated.Successions, err, successionHeaders, successionRow)
}

func (a *app) forecast(items []station.Item, notes []string) {
	for _, item := range items {
		a.note(item.Text)
	}
	for _, note := range notes {
		a.note(note)
	}
}

func (a *app) adviseOnJob(id string, method store.Method) {
	a.note("key the radios with `kwctl sync`; `kwctl job list` shows how far that has got, and what comes next")
	if method == store.ByDate {
		a.note("print the users' notice with `kwctl job notice " + id + " --out notice.pdf`")
	}
}

const methodsHelp = "By cable, each radio gets the next keys at one visit and changes over at a second. " +
	"By date, it gets them at one visit, and its user chooses their keyset at the time that --on gives. " +
	"At once, each key is replaced in its place, and keyed radios cannot talk with the rest until the last is done."

// chosenID is a key ID for the successor of a key.
type chosenID struct {
	name string
	id   p25.KeyID
}

func parseChosenID(given string) (c chosenID, err error) {
	cut := strings.LastIndex(given, "=")
	if cut < 1 {
		return c, errors.New("give a key's name, = and the key ID of its successor")
	}
	c.name = given[:cut]
	c.id, err = keyIDFlag.parse(given[cut+1:])
	return c, err
}

func addStaging(c *cobra.Command, staging *station.Staging, usual store.Method) {
	choice(station.Methods()...).flag(c, &staging.Method, "method",
		"how the fleet changes keys (default "+string(usual)+")")
	momentFlag.flag(c, &staging.On, "on", "the day and hour at which users change over, for the method date")
	dateFlag.flag(c, &staging.Due, "due", "the day by which the job should be done")
	choose := func(chosen chosenID) {
		if staging.KeyIDs == nil {
			staging.KeyIDs = map[string]p25.KeyID{}
		}
		staging.KeyIDs[chosen.name] = chosen.id
	}
	parse := func(given string) (chosenID, error) {
		chosen, err := parseChosenID(given)
		if id, isChosen := staging.KeyIDs[chosen.name]; err == nil && isChosen && id != chosen.id {
			err = fmt.Errorf("key %q was given key ID %d already", chosen.name, id)
		}
		return chosen, err
	}
	ids := &value[chosenID]{parser: parser[chosenID]{kind: "NAME=ID", parse: parse}, set: choose, accumulates: true}
	c.Flags().Var(ids, "key-id", "the key ID of the key that follows NAME; may be repeated")
}

func (a *app) keyIDRange() *cobra.Command {
	run := func(s *station.Station, args []string) error {
		if len(args) > 0 {
			ids, err := parseKeyIDRange(args[0])
			if err != nil {
				return usage("%v", err)
			}
			if err := s.SetKeyIDs(ids); err != nil {
				return err
			}
		}
		ids, err := s.KeyIDs()
		if err != nil {
			return err
		}
		return a.showLine(ids, "Keys that this vault generates take IDs from %d to %d.", ids.Low, ids.High)
	}
	return a.vaultCommand("id-range [LOW-HIGH]", "Show or set the key IDs that this vault may generate", run)
}

func parseKeyIDRange(given string) (ids store.KeyIDRange, err error) {
	low, high, isRange := strings.Cut(given, "-")
	if !isRange {
		return ids, errors.New("give the lowest and the highest key ID, as 4000-4999")
	}
	ids.Low, err = keyIDFlag.parse(low)
	if err == nil {
		ids.High, err = keyIDFlag.parse(high)
	}
	return ids, err
}

const rolloutHeaders = "KEY|FOLLOWED BY|HAVE IT|TALK WITH IT|STILL TO VISIT"

func rolloutRow(r station.Rollout) []any {
	return []any{r.Old.Label(), r.New.Label(), len(r.Have), len(r.Using), text.Some(r.Lack)}
}

func (a *app) rollout() *cobra.Command {
	run := func(s *station.Station, _ []string) error {
		rollouts, err := s.Rollouts()
		return showTable(&a.console, rollouts, err, rolloutHeaders, rolloutRow)
	}
	return a.vaultCommand("rollout", "Show which radios have the next keys", run)
}

const holderHeaders = "RADIO|HOLDER|STATUS|FROM|UNTIL|NOW"

func holderRow(h station.Holder) []any {
	return []any{h.Radio, h.Holder, h.Status, when(h.From), when(h.Until), h.Standing()}
}

func (a *app) holders() *cobra.Command {
	var ever bool
	run := func(s *station.Station, args []string) error {
		holders, err := s.Holders(args[0])
		if !ever {
			holders = slices.DeleteFunc(holders, func(h station.Holder) bool { return h.Now == "" })
		}
		return showTable(&a.console, holders, err, holderHeaders, holderRow)
	}
	c := a.vaultCommand("holders NAME", "List the radios that hold a key", run)
	c.Flags().BoolVar(&ever, "ever", false, "list those that ever did, too")
	return c
}
