// Package receive takes keys from another key loader into the vault.
package receive

import (
	"context"
	"fmt"
	"slices"
	"sync"

	"keywright/app/gui/internal/task"
	"keywright/app/gui/internal/ui"
	"keywright/app/gui/internal/wording"
	"keywright/app/station"
	"keywright/internal/table"
	"keywright/internal/text"
	"keywright/keyloader"
	"keywright/serialproto/p25"
)

// Ask shows the form, for the cable that is chosen.
func Ask(tasks *task.Runner) {
	w := tasks.Window
	groups := w.Entry("", "such as Mutual aid; commas between several")
	issuer := w.Entry("", "the agency that owns them, and will supply the next ones")
	fixParity := ui.NewCheck("Fix parity of DES keys, instead of refusing them", nil)
	advice := ui.Paragraph(text.Printable("Keywright acts as a radio, so that a KVL or KFDtool can send its keys " +
		"into the vault. Join that loader's key fill cable to your adapter on " + tasks.Target.Port + "."))
	items := ui.Items{
		ui.Item("", advice),
		ui.Item("Groups", groups),
		ui.Item("Issued by", issuer),
		ui.Item("", fixParity),
	}
	tasks.Form("Receive keys from a key loader", "Wait for it", items, func() (task.Task, error) {
		reception := station.Reception{
			Groups:    table.SplitList(groups.Text),
			Issuer:    issuer.Trimmed(),
			FixParity: fixParity.Checked,
		}
		return task.OnRadio("Receiving keys", func(j *task.Job) error { return receive(tasks, j, reception) }), nil
	})
}

func receive(tasks *task.Runner, j *task.Job, reception station.Reception) error {
	ctx, stop := context.WithCancel(j.Ctx)
	// The wait is a question, so the vault still locks if the officer leaves it.
	var waiting sync.WaitGroup
	waiting.Go(func() {
		task.Await(ctx, tasks, func(answer func(bool)) *ui.Popup { return showWait(tasks.Window, answer) })
		stop()
	})
	j.Target.Notify = func(notice station.Item) {
		if notice.Kind != station.KindWaiting { // the dialog says so, for as long as it is true
			j.Officer.Notice(notice.Text)
		}
	}
	keys, err := j.ReceiveKeys(ctx, j.Target, reception)
	stop()
	waiting.Wait()
	if len(keys) == 0 && err != nil {
		return err
	}
	verdict := verdictOn(keys, err)
	j.Say(verdict.Mood, "%s", verdict.Words)
	j.Then = func() { showResults(tasks.Window, verdict, keys) }
	return nil
}

func showWait(w *ui.Window, stop func(bool)) *ui.Popup {
	advice := ui.Paragraph("Now have it load keys, as it would into a radio. " +
		"Each key is acknowledged only once it is stored, so stopping loses none.")
	var dialog *ui.Popup
	end := func() {
		dialog.Close()
		stop(true)
	}
	dialog = w.Popup("Waiting for the other key loader", ui.MessageWidth, advice, w.Button("Stop", nil, end))
	dialog.Dismiss = end
	dialog.Show()
	return dialog
}

func isRefused(key station.ReceivedKey) bool { return key.Result == station.KeyRefused }

func hasWarning(key station.ReceivedKey) bool { return len(key.Warnings) > 0 }

// troubles says why each key was refused, and then gives the warnings.
func troubles(keys []station.ReceivedKey) []ui.Mark {
	var refusals, warnings []string
	for _, key := range keys {
		if isRefused(key) {
			refusals = append(refusals, fmt.Sprintf("Key %q was refused: %s", key.Name, key.Reason))
		}
		warnings = append(warnings, key.Warnings...)
	}
	return append(ui.Bad.Marks(refusals), ui.Doubtful.Marks(warnings)...)
}

func verdictOn(keys []station.ReceivedKey, err error) ui.Mark {
	stored := len(slices.DeleteFunc(slices.Clone(keys), isRefused))
	words := fmt.Sprintf("The vault has %d of the %s that were sent", stored, text.Count(len(keys), "key"))
	switch {
	case stored < len(keys):
		return ui.Bad.Mark(words)
	case err != nil:
		return ui.Doubtful.Mark(words + ", but the exchange did not end: " + wording.Explain(err))
	case len(keys) == 0:
		return ui.Doubtful.Mark("The other key loader sent no key")
	case slices.ContainsFunc(keys, hasWarning):
		return ui.Doubtful.Mark("Received " + text.Count(len(keys), "key") + ". Read the warnings before you key a radio.")
	}
	return ui.Good.Mark("Received " + text.Count(len(keys), "key"))
}

var receipts = map[station.Receipt]ui.Mark{
	station.KeyAdded:   ui.Good.Mark("Added"),
	station.KeyUpdated: ui.Good.Mark("Updated"),
	station.KeyPresent: ui.Neutral.Mark("Had it"),
	station.KeyRefused: ui.Bad.Mark("Refused"),
}

func showResults(w *ui.Window, verdict ui.Mark, keys []station.ReceivedKey) {
	type key = station.ReceivedKey
	list := ui.NewList(w, "None.",
		ui.Col("Key", 1.3, func(k key) string { return k.Name }),
		ui.Col("Result", 1.1, func(k key) ui.Mark { return receipts[k.Result] }),
		ui.Col(wording.SLNLabel, 0.9, func(k key) p25.SLN { return k.SLN }),
		wording.KeyIDCol(1.4, func(k key) p25.KeyID { return k.KeyID }),
		ui.Col("Check", 0.9, func(k key) keyloader.CheckValue { return k.CheckValue }),
	)
	refused := slices.DeleteFunc(slices.Clone(keys), func(k key) bool { return !isRefused(k) })
	list.Set(append(refused, slices.DeleteFunc(slices.Clone(keys), isRefused)...))
	body := ui.Column(ui.Banner(verdict), ui.Notes(troubles(keys)), ui.ForRows(min(len(keys), 12), list))
	w.Present("Keys from the other key loader", ui.TableWidth, body)
}
