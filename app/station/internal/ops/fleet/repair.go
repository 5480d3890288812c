package fleet

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"slices"
	"strings"

	"keywright/app/station/internal/base"
	"keywright/app/station/internal/ops/keying"
	"keywright/app/station/internal/records"
	"keywright/app/station/internal/rules/keyring"
	"keywright/app/station/internal/rules/roster"
	"keywright/app/station/internal/visit"
	"keywright/internal/text"
	"keywright/store"
)

// Replacement takes a radio out of service: for repair, or because it is lost, missing or retired.
type Replacement struct {
	Radio string
	// Zeroize, if set, is where the radio is attached, to be emptied first. A Keywright radio is reset.
	Zeroize *visit.Target
	Ticket  string
	// Spare, if set, gets its plan, holder and department, and with MovesID its unit ID.
	Spare   string
	MovesID bool
}

// Replaced is the records after a replacement or a return.
type Replaced struct {
	Radio store.Radio `json:"radio"`
	// Spare is nil where there is none.
	Spare *store.Radio `json:"spare,omitempty"`
	// Notes say what is left to do.
	Notes []string `json:"notes"`
}

// ReplaceRadio sends a radio for repair, and has a spare stand in. Neither record loses any key that its radio holds.
func ReplaceRadio(ctx context.Context, env base.Env, order Replacement) (Replaced, error) {
	// A slip in the order must show before the radio has lost its keys.
	result, err := order.record(env, true)
	if err != nil {
		return Replaced{}, err
	}
	if order.Zeroize != nil {
		t := *order.Zeroize
		t.Radio = result.Radio.Name
		if err := keying.Empty(ctx, env, t, result.Radio); err != nil {
			return Replaced{}, err
		}
	}
	return order.record(env, false)
}

func (order Replacement) record(env base.Env, dryRun bool) (result Replaced, err error) {
	if err := text.CheckName(order.Ticket, roster.MaxName); err != nil && order.Ticket != "" {
		return result, fmt.Errorf("the ticket: %w; correct it", err)
	}
	if order.MovesID && order.Spare == "" {
		return result, errors.New("a Radio ID can move only to a spare; choose one")
	}
	err = env.Change("take out of service", func(tx *store.Tx, entry *store.Entry) error {
		result, err = order.apply(tx)
		if err != nil {
			return err
		}
		if dryRun {
			return records.ErrNoChange
		}
		entry.Radio = result.Radio.Name
		entry.Detail = order.describe(result)
		return nil
	})
	return result, err
}

func (order Replacement) describe(result Replaced) string {
	parts := []string{string(result.Radio.Status)}
	if order.Ticket != "" {
		parts = append(parts, fmt.Sprintf("ticket %q", order.Ticket))
	}
	if result.Spare != nil {
		parts = append(parts, fmt.Sprintf("%q stands in", result.Spare.Name))
	}
	return strings.Join(parts, "; ")
}

func (order Replacement) apply(tx *store.Tx) (result Replaced, err error) {
	radio, err := tx.Radio(order.Radio)
	if err != nil {
		return result, err
	}
	if keyring.IsBarred(radio) && (order.Spare == "" || order.Ticket != "") {
		return result, fmt.Errorf("radio %q is marked %s, so it cannot go for repair; only a spare can replace it",
			radio.Name, radio.Status)
	}
	if order.Spare != "" {
		result.Spare, err = order.lend(tx, &radio)
		if err != nil {
			return result, err
		}
	}
	if !keyring.IsBarred(radio) {
		radio.Repair.Ticket = cmp.Or(order.Ticket, radio.Repair.Ticket)
		if err := editLogged(tx, &radio, RadioEdit{Status: new(store.InRepair)}); err != nil {
			return result, err
		}
	}
	result.Radio = radio
	err = result.review(tx)
	return result, err
}

// lend passes a spare's work on, where it is the spare that has failed.
func (order Replacement) lend(tx *store.Tx, radio *store.Radio) (*store.Radio, error) {
	replaced := radio
	if radio.Swap.IsSpare {
		first, err := partnerOf(tx, *radio)
		if err != nil {
			return nil, err
		}
		if first != nil && !keyring.IsGone(*first) {
			order.MovesID = order.MovesID || radio.Swap.MovedID
			replaced = first
			if err := endSwap(tx, radio, first); err != nil {
				return nil, err
			}
		}
		radio.Swap = store.Swap{}
	}
	spare, err := tx.Radio(order.Spare)
	if err != nil {
		return nil, err
	}
	if err := cmp.Or(roster.CheckSpare(spare, *replaced), roster.CheckSpare(spare, *radio)); err != nil {
		return nil, err
	}
	ofRadio, ofSpare := roster.Lend(replaced, &spare, rand.Text(), order.MovesID)
	if err := editLogged(tx, replaced, ofRadio); err != nil {
		return nil, err
	}
	if err := tx.SaveRadio(radio); err != nil {
		return nil, err
	}
	return &spare, editLogged(tx, &spare, ofSpare)
}

// editLogged saves a record, and puts any change in the radio's own history.
func editLogged(tx *store.Tx, radio *store.Radio, edit RadioEdit) error {
	changes, err := applyEdit(edit, radio)
	if err != nil {
		return err
	}
	if err := saveEdited(tx, radio); err != nil || len(changes) == 0 {
		return err
	}
	_, err = tx.Log(store.Entry{Action: "edit radio", Radio: radio.Name, Detail: changeWords(changes)})
	return err
}

// partnerOf is nil for a radio that has none.
func partnerOf(tx *store.Tx, radio store.Radio) (*store.Radio, error) {
	fleet := records.NewFleet(tx)
	if partner, isFound := roster.Partner(fleet.Roster, radio); isFound {
		return &partner, nil
	}
	return nil, fleet.Err()
}

// endSwap passes over a record that is nil.
func endSwap(tx *store.Tx, radios ...*store.Radio) error {
	for _, radio := range radios {
		if radio == nil {
			continue
		}
		if err := editLogged(tx, radio, roster.EndSwap(radio)); err != nil {
			return err
		}
	}
	return nil
}

// ReturnRadio puts a repaired radio back in service, and its spare back on the shelf.
// Given a spare that stands in, it returns only that.
func ReturnRadio(env base.Env, name string) (result Replaced, err error) {
	err = env.Change("return radio", func(tx *store.Tx, entry *store.Entry) error {
		radio, err := tx.Radio(name)
		if err != nil {
			return err
		}
		if keyring.IsBarred(radio) && !radio.Swap.IsSpare || radio.Status != store.InRepair && radio.Swap.ID == "" {
			return fmt.Errorf("radio %q is %s, and not in repair; check its name", radio.Name, radio.Status)
		}
		entry.Radio = radio.Name
		if radio.Repair.Ticket != "" {
			entry.Detail = fmt.Sprintf("ticket %q", radio.Repair.Ticket)
		}
		result, err = giveBack(tx, radio)
		return err
	})
	return result, err
}

func giveBack(tx *store.Tx, radio store.Radio) (result Replaced, err error) {
	partner, err := partnerOf(tx, radio)
	if err != nil {
		return result, err
	}
	isSpare := radio.Swap.IsSpare
	// A spare that was itself in repair goes back to standing in.
	if !isSpare || radio.Status != store.InRepair {
		if err := endSwap(tx, &radio, partner); err != nil {
			return result, err
		}
	}
	if radio.Status == store.InRepair {
		if err := editLogged(tx, &radio, RadioEdit{Status: new(store.InService)}); err != nil {
			return result, err
		}
	}
	result = Replaced{Radio: radio, Spare: partner}
	if isSpare && partner != nil {
		result = Replaced{Radio: *partner, Spare: &radio}
	}
	err = result.review(tx)
	return result, err
}

// review refuses records that now share an address, and notes what is left to do.
func (r *Replaced) review(tx *store.Tx) error {
	r.Notes = []string{}
	for _, radio := range []*store.Radio{&r.Radio, r.Spare} {
		if radio == nil {
			continue
		}
		holdings, err := tx.Holdings(radio.Ref)
		if err != nil {
			return err
		}
		r.Notes = append(r.Notes, adviseOn(*radio, holdings)...)
	}
	return checkAddresses(tx)
}

func adviseOn(radio store.Radio, holdings []store.Holding) (notes []string) {
	hasKeys := slices.ContainsFunc(holdings, store.Holding.MayBeThere)
	isUnchecked := radio.Contact.IsZero() && len(radio.Plan.Groups) > 0
	switch {
	case radio.Status == store.InRepair && (hasKeys || isUnchecked):
		notes = append(notes, fmt.Sprintf("radio %q was not zeroized, so its keys go to the shop with it, "+
			"and stay on its record", radio.Name))
	case radio.Status == store.SpareRadio && hasKeys:
		notes = append(notes, fmt.Sprintf("spare %q still holds its keys, and counts in rotations and losses "+
			"until it is zeroized", radio.Name))
	case radio.Status == store.InService:
		notes = append(notes, fmt.Sprintf("key radio %q before it goes out", radio.Name))
	}
	if radio.Swap.IsSpare && radio.Swap.MovedID && radio.Identity == "" {
		notes = append(notes, fmt.Sprintf("program Radio ID %d into %q with its maker's software", radio.ID, radio.Name))
	}
	return notes
}
