package line

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"keywright/app/gui/internal/task"
	"keywright/app/gui/internal/ui"
	"keywright/app/gui/internal/views"
	"keywright/app/gui/internal/wording"
	"keywright/app/station"
	"keywright/internal/remedy"
	"keywright/internal/text"
	"keywright/keyloader"
	"keywright/serialproto/native"
	"keywright/store"
)

// explain says what a radio holds, or why it was not keyed.
func explain(r *station.BenchResult) string {
	last := task.LastAudit(r.Synced)
	switch {
	case r.Outcome == station.Unrecognised:
		// Its remedy is for a radio on its own, and not for a line.
		return r.Unknown + ", so it got no key. Scan its serial number, or say which radio it is."
	case errors.Is(r.Cause, context.Canceled):
		return "Keying was stopped before this radio was finished. Key it again to finish it."
	case errors.Is(r.Cause, station.ErrDeclined):
		return "It needs your approval before it can be finished."
	case slices.ContainsFunc(r.Keys, isFault) && !refusedAKey(r):
		return wording.Load(r.Keys).Words + " If it was unplugged too soon, plug it in again."
	case slices.ContainsFunc(r.Keys, isFault):
		return wording.Load(r.Keys).Words
	case len(r.Withheld) > 0 && len(r.Incidents) > 0:
		return wording.Incident(r.Synced) + " These steps need your approval, and were skipped."
	case len(r.Withheld) > 0 && !r.IsShareable && hasUnknownKeys(r):
		return "An unknown key is in the way of these steps, and was kept. Decide about it once, for the whole fleet."
	case len(r.Withheld) > 0:
		return "These steps need your approval, and were skipped. All other steps are done."
	case r.Error != "":
		return r.Error + "."
	case last.NoPlan:
		return "It has no plan, so it got no key. Give it key groups, on its page in Fleet."
	case isNameless(r):
		return wording.Keyed(r.Synced) + " It has no RSI, so it must be scanned at each visit, unless you assign it one."
	case r.Outcome == station.Keyed && r.GivenRSI != 0:
		return fmt.Sprintf("%s It now has RSI %d, and needs no scan again. Unplug it.", wording.Keyed(r.Synced), r.GivenRSI)
	case r.Outcome == station.Keyed:
		return wording.Keyed(r.Synced) + " Unplug it."
	case len(r.Cannot) > 0:
		return wording.Keyed(r.Synced)
	}
	return "Keying is finished, but these differences remain."
}

func hasUnknownKeys(r *station.BenchResult) bool {
	return slices.ContainsFunc(task.LastAudit(r.Synced).Keys, station.KeyFinding.IsUndecided)
}

// isLeftAlone spots a radio that was set aside for a reason that no answer on the line changes.
func isLeftAlone(r *station.BenchResult) bool {
	return errors.Is(r.Cause, station.ErrInRepair) || errors.Is(r.Cause, station.ErrOutOfScope)
}

// decideKeys gives the radio another turn afterwards, if it is still attached.
func (s *Screen) decideKeys(r *station.BenchResult) {
	s.Tasks.Fetch(func(st *station.Station) func() {
		all, err := st.UnknownKeys()
		return func() {
			again := func() {
				if s.run.isAttached(r) && r.Again != nil {
					another(r, station.Turn{})()
				}
			}
			switch keys := task.Undecided(all, r.Radio); {
			case err != nil:
				s.Window.Fail("The unknown keys could not be read", err)
			case len(keys) == 0:
				again()
			default:
				s.Tasks.DecideKeys(keys, again)
			}
		}
	})
}

// isNameless spots a radio that was keyed by a scan, and that nothing else will tell from the next.
func isNameless(r *station.BenchResult) bool {
	return r.Outcome == station.Keyed && r.Scanned && r.RSI == 0
}

// refusedAKey spots a radio that will only refuse it again.
func refusedAKey(r *station.BenchResult) bool {
	return slices.ContainsFunc(r.Keys, func(key station.KeyResult) bool { return key.Result == keyloader.Refused })
}

// needsAnotherTurn reports whether a result can be mended only with its radio on the cable.
func needsAnotherTurn(r *station.BenchResult) bool {
	return r.Outcome == station.Failed && !refusedAKey(r) ||
		r.Outcome == station.SetAside && !isLeftAlone(r) || r.Outcome == station.Unrecognised
}

// enrollLabel tells another maker's radio by its scan, which a Keywright radio never needs.
func enrollLabel(r *station.BenchResult) string {
	if r.Scan != "" {
		return "Assign an RSI…"
	}
	return "Enroll it…"
}

// remedies lists what can be done about a result, the likeliest first.
func (s *Screen) remedies(r *station.BenchResult) []ui.Action {
	isAttached := s.run.isAttached(r)
	canTurn := isAttached && r.Again != nil
	calls := func(remedies ...remedy.Remedy) bool {
		return slices.ContainsFunc(remedies, func(one remedy.Remedy) bool { return errors.Is(r.Cause, one) })
	}
	needsName := r.Outcome == station.Unrecognised || r.Scanned && r.Radio == ""
	needsPlan := r.Outcome == station.Differs && task.LastAudit(r.Synced).NoPlan
	needsEnrolling := calls(remedy.Enroll, remedy.EnrollAgain) || isNameless(r)
	needsPassword := calls(remedy.GiveUserPassword, remedy.GiveZonePassword, remedy.GiveModulePassword,
		remedy.RetryModulePassword)
	isKeyed := r.Outcome == station.Keyed
	mayImprove := r.Outcome == station.Failed || r.Outcome == station.Differs

	wasRefused := refusedAKey(r)
	retry := another(r, station.Turn{})
	canRetry := canTurn && mayImprove && !needsName
	openPage := func() { s.GoToRadio(r.Radio) }
	return []ui.Action{
		{Label: "Choose from the roster…", Do: func() { s.chooseRadio(r) }, Hidden: !canTurn || !needsName},
		{
			Label:  "Add as a new radio…",
			Do:     func() { s.addRadio(r) },
			Hidden: !canTurn || !needsName || s.Records.HasOnlyLentKeys(),
			Needs:  station.MayPlanFleet,
		},
		{
			Label:  "Keep or erase its keys…",
			Do:     func() { s.decideKeys(r) },
			Hidden: !hasUnknownKeys(r) || r.Outcome == station.Barred || isLeftAlone(r),
			Needs:  station.MayPlanFleet,
		},
		{
			Label:  "It is back",
			Do:     func() { s.Tasks.Run(views.Returning(r.Radio).OnSuccess(retry)) },
			Hidden: !canTurn || !errors.Is(r.Cause, station.ErrInRepair),
			Needs:  station.MayPlanFleet,
		},
		{
			Label:  "It is found",
			Do:     func() { s.Tasks.Run(views.ReportingFound(r.Radio).OnSuccess(retry)) },
			Hidden: !canTurn || r.Outcome != station.Barred || !s.isMissing(r.Radio),
			Needs:  station.MayPlanFleet,
		},
		{
			Label:  "Review and finish…",
			Do:     another(r, station.Turn{Attended: true}),
			Hidden: !canTurn || r.Outcome != station.SetAside || isLeftAlone(r),
		},
		{
			Label:  "Allow it for all radios…",
			Do:     s.askAgain,
			Hidden: !canTurn || !r.IsShareable,
		},
		{
			Label:  enrollLabel(r),
			Do:     s.enrol(r),
			Hidden: !isAttached || !needsEnrolling,
			Needs:  station.MayProgramRadios,
		},
		{Label: "Log in…", Do: s.byHand(r, s.LogIn), Hidden: !isAttached || !needsPassword},
		{Label: "Give it a plan", Do: openPage, Hidden: !needsPlan, Needs: station.MayPlanFleet},
		{Label: "Try again", Do: retry, Hidden: !canRetry || wasRefused},
		{Label: "Erase all its keys…", Do: s.byHand(r, s.Zeroize), Hidden: !isAttached || r.Outcome != station.Barred},
		{Label: "See its plan", Do: openPage, Hidden: r.Radio == "" || needsPlan || isKeyed},
		{Label: "Work on it by hand", Do: s.byHand(r, s.Inspect), Hidden: !isAttached || isKeyed},
		{Label: "Try again", Do: retry, Hidden: !canRetry || !wasRefused},
	}
}

func (s *Screen) isMissing(name string) bool {
	radio, isKnown := s.Records.RadioCalled(name)
	return isKnown && radio.Status == store.MissingRadio
}

// another asks for another turn, under the name that the radio was given.
func another(r *station.BenchResult, turn station.Turn) func() {
	if r.Scanned {
		turn.Radio = r.Radio
	}
	return func() { r.Again(turn) }
}

// byHand stops the line, which has the cable.
func (s *Screen) byHand(r *station.BenchResult, work func(station.Target)) func() {
	return func() {
		at := station.Target{Port: r.Port, Link: s.run.link}
		if r.Scanned {
			at.Radio = r.Radio
		}
		s.stopThen(func() { work(at) })
	}
}

// enrol makes a scanned radio the one on its record, and goes on keying. Any other is enrolled by hand.
func (s *Screen) enrol(r *station.BenchResult) func() {
	if r.Scan == "" || r.Radio != "" && !isNameless(r) {
		return s.byHand(r, s.Enrol)
	}
	enrolling := task.New("Enrolling "+r.Scan, func(j *task.Job) error {
		at := station.Target{Port: r.Port, Link: s.run.link, Officer: j.Officer}
		at.Confirm = func(q station.Question) bool {
			const then = "a radio with no RSI of its own is given its record's, and is then keyed"
			q.Items = append(q.Items, station.Item{Text: then})
			return j.Officer.Confirm(q)
		}
		enrolled, err := j.Enroll(j.Ctx, at, r.Scan)
		j.Say(ui.Good, "Radio %s now has RSI %s", enrolled.Name, cmp.Or(text.NonZero(enrolled.RSI), "unknown"))
		j.Then = func() {
			s.side.supersede(r)
			s.Start()
		}
		return err
	})
	start := func() { s.stopThen(func() { s.Tasks.Run(enrolling) }) }
	if !isNameless(r) {
		return start // the station asks, since the record disagrees
	}
	const what = "Its Radio ID, or else a free number, is written into the radio as its RSI. Its keys stay, " +
		"and keying starts again afterwards."
	q := ui.Question{Action: "Assign an RSI to " + r.Radio, Details: []ui.Mark{ui.Neutral.Mark(what)}}
	return func() {
		s.Window.Confirm(q, func(yes bool) {
			if yes {
				start()
			}
		})
	}
}

func (s *Screen) chooseRadio(r *station.BenchResult) {
	s.Tasks.AskWhichRadio("", func(name string) {
		if name != "" {
			r.Again(station.Turn{Radio: name})
		}
	})
}

func (s *Screen) addRadio(r *station.BenchResult) {
	name := s.Window.Entry("", "")
	serial := s.Window.Entry(r.Scan, "scan or type it; it may be left empty")
	ticks, ticked := views.GroupTicks(s.Records)
	items := ui.Items{
		ui.Item("Name", name),
		ui.Item("Serial number", serial),
		ui.Item("Key groups", ticks),
	}
	s.Tasks.Form("Add this radio to the roster", "Add and key it", items, func() (task.Task, error) {
		groups, err := ticked()
		newName := name.Trimmed()
		edit := station.RadioEdit{Serial: new(native.Serial(serial.Trimmed())), Groups: &groups}
		return task.New("Adding "+newName, func(j *task.Job) error {
			added, err := j.EditRadio(newName, true, edit)
			j.Then = func() { r.Again(station.Turn{Radio: added.Name}) }
			return err
		}), err
	})
}
