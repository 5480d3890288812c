package fleet

import (
	"fmt"

	"keywright/app/gui/internal/snapshot"
	"keywright/app/gui/internal/task"
	"keywright/app/gui/internal/ui"
	"keywright/app/gui/internal/views"
	"keywright/app/station"
	"keywright/internal/text"
	"keywright/store"
)

// askRepair is the one step that takes a radio out of service. One that is lost or retired can only be replaced.
func (s *Screen) askRepair(radio store.Radio) {
	isInHand := station.IsInHand(radio)
	zeroize := ui.NewCheck("Erase its keys first; it is on the cable", nil)
	zeroize.Checked = isInHand && radio.Status != store.InRepair
	ticket := s.Window.Entry(radio.Repair.Ticket, "the shop's number for the repair")
	isSpare := func(r snapshot.Radio) bool { return r.Status == store.SpareRadio && r.Ref != radio.Ref }
	spares := s.Records.RadioNames(isSpare)
	spareChoice, spare := ui.Optional("", ui.Suggestions(spares)...)
	movesID := ui.NewCheck(fmt.Sprintf("Give the spare Radio ID %d too", radio.ID), nil)

	title, verb := "Replace "+radio.Name, "Replace"
	var items ui.Items
	if isInHand {
		title, verb = "Send "+radio.Name+" for repair", "Send it"
		items = ui.Items{ui.Item("Keys", zeroize), ui.Item("Ticket", ticket)}
	}
	items = append(items, ui.Item("Spare", spareChoice))
	if radio.ID != 0 {
		items = append(items, ui.Item("", movesID))
	}
	const advice = "The spare gets this radio's plan, holder and department. Any radio of status spare is listed."
	s.Tasks.Form(title, verb, append(items, ui.Item("", ui.Aside(advice))), func() (task.Task, error) {
		order := station.Replacement{Radio: radio.Name, Ticket: ticket.Trimmed(), Spare: spare(), MovesID: movesID.Checked}
		isAttached := zeroize.Checked
		work := func(j *task.Job) error {
			remark := ""
			if isAttached {
				order.Zeroize = &j.Target
				remark = ", with its keys erased"
			}
			replaced, err := j.ReplaceRadio(j.Ctx, order)
			views.SayReplaced(j, replaced, remark)
			if replaced.Spare != nil {
				j.Then = func() { s.OpenRadio(replaced.Spare.Name) } // which is to be keyed next
			}
			return err
		}
		name := "Taking " + radio.Name + " out of service"
		if isAttached {
			return onRecord(name, radio, work), nil
		}
		return task.New(name, work), nil
	})
}

// describeSwap names the other radio of a replacement.
func (s *Screen) describeSwap(radio store.Radio) ui.Fact {
	others := s.Records.RadioNames(func(other snapshot.Radio) bool {
		return radio.Swap.ID != "" && other.Swap.ID == radio.Swap.ID && other.Ref != radio.Ref
	})
	if radio.Swap.IsSpare {
		return ui.FactOf("Stands in for", text.Some(others))
	}
	return ui.FactOf("Its spare", text.Some(others))
}
