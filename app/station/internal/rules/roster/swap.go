package roster

import (
	"fmt"
	"iter"

	"keywright/app/station/internal/rules/keyring"
	"keywright/serialproto/p25"
	"keywright/store"
)

// CheckSpare refuses a radio that cannot stand in for another.
func CheckSpare(spare, radio store.Radio) error {
	isFree := spare.Status == store.SpareRadio || spare.Status == store.InService && spare.Holder == ""
	switch {
	case spare.Ref == radio.Ref:
		return fmt.Errorf("radio %q cannot stand in for itself; choose a spare", radio.Name)
	case spare.Swap.ID != "":
		return fmt.Errorf("radio %q is part of another replacement; choose another spare", spare.Name)
	case !isFree:
		return fmt.Errorf("radio %q is not a spare; choose one, or set its status to spare first", spare.Name)
	case radio.Swap.ID != "":
		return fmt.Errorf("a spare stands in for radio %q already; return that spare first", radio.Name)
	}
	return nil
}

// Lend gives a spare a radio's plan, holder and department, and with movesID its unit ID. It returns
// the edits, and ties the two records by an ID, unless the radio is gone for good.
func Lend(radio, spare *store.Radio, id string, movesID bool) (ofRadio, ofSpare Edit) {
	movesID = movesID && radio.ID != 0
	ofSpare = assignment(radio.Plan, radio.Holder, radio.Department)
	ofSpare.Status = new(store.InService)
	if movesID {
		ofSpare.UnitID = new(radio.ID)
	}
	if keyring.IsGone(*radio) {
		return ofRadio, ofSpare
	}
	radio.Swap = store.Swap{ID: id, MovedID: movesID, OwnID: radio.ID}
	spare.Swap = store.Swap{
		ID: id, IsSpare: true, MovedID: movesID, OwnID: spare.ID,
		OwnPlan: spare.Plan, OwnHolder: spare.Holder, OwnDepartment: spare.Department,
	}
	if movesID {
		ofRadio.UnitID = new(p25.UnitID(0))
	}
	return ofRadio, ofSpare
}

func assignment(plan store.Plan, holder, department string) Edit {
	return Edit{
		Holder: &holder, Department: &department,
		Groups: &plan.Groups, Personality: &plan.Personality, Firmware: &plan.Firmware,
	}
}

// EndSwap unties one of the two records, and returns the edit that undoes Lend for it.
// A spare that was lost meanwhile stays on record as it was then.
func EndSwap(r *store.Radio) (undo Edit) {
	swap := r.Swap
	r.Swap = store.Swap{}
	if swap.IsSpare && keyring.IsGone(*r) {
		return undo
	}
	if swap.IsSpare {
		undo = assignment(swap.OwnPlan, swap.OwnHolder, swap.OwnDepartment)
	}
	if swap.IsSpare && r.Status == store.InService {
		undo.Status = new(store.SpareRadio)
	}
	if swap.MovedID && (swap.IsSpare || r.ID == 0) {
		undo.UnitID = &swap.OwnID
	}
	return undo
}

// Partner is the other record of a radio's swap, if it has one.
func Partner(radios iter.Seq[store.Radio], r store.Radio) (store.Radio, bool) {
	for other := range radios {
		if r.Swap.ID != "" && other.Swap.ID == r.Swap.ID && other.Ref != r.Ref {
			return other, true
		}
	}
	return store.Radio{}, false
}
