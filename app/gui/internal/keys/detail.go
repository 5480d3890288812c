package keys

import (
	"cmp"
	"context"
	"fmt"
	"strings"

	"keywright/app/gui/internal/task"
	"keywright/app/gui/internal/ui"
	"keywright/app/gui/internal/wording"
	"keywright/app/station"
	"keywright/internal/table"
	"keywright/internal/text"
	"keywright/serialproto/p25"
	"keywright/store"
)

const longestPeriod station.Days = 36500

const issuerHint = "another agency, or empty for a key of your own"

// showKey fills the panel beside the list.
func (s *Screen) showKey(key store.Key) {
	s.selected = key.Ref
	kind := "Traffic key"
	if key.KEK {
		kind = "Key encryption key"
	}
	facts := ui.FactSheet(
		ui.FactOf("Type", kind),
		ui.FactOf("Check value", key.CheckValue),
		ui.FactOf("Issued by", key.Issuer),
		ui.FactOf("Created", ui.When(key.Created)),
		ui.FactOf("Period ends", cmp.Or(ui.When(key.Expires), "never")),
	)
	holders := ui.NewList(s.Window, "Looking…",
		ui.Col("Radio", 1, func(h station.Holder) string { return h.Radio }),
		ui.Col("Holds it", 1.7, func(h station.Holder) ui.Mark { return holding(key, h) }),
	)
	head := ui.Column(ui.Clipped(ui.Subheading(text.Printable(key.Label()))), facts)
	edit, more := s.keyActions(key)
	buttons := ui.Row(append(s.Window.Buttons(edit), s.Window.ActionMenu("More", more...))...)
	ui.Replace(s.detail, ui.Sides{Top: head, Bottom: buttons}.Around(holders))

	s.stopHolders()
	s.stopHolders = s.Tasks.Go(func(ctx context.Context, st *station.Station) {
		// The reload reports a vault that cannot be read.
		all, err := st.Watching(ctx, station.Officer{}).Holders(key.Name)
		s.Tasks.Post(func() {
			if err == nil {
				holders.SetWhenEmpty("No radio has held it.")
				holders.Set(latestStays(all))
			}
		})
	})
}

// latestStays has one row for each radio: the stay that it is in, or else its last.
func latestStays(stays []station.Holder) (latest []station.Holder) {
	places := map[string]int{}
	for _, stay := range stays {
		i, isListed := places[stay.Radio]
		switch {
		case !isListed:
			places[stay.Radio] = len(latest)
			latest = append(latest, stay)
		case latest[i].Now == "":
			latest[i] = stay
		}
	}
	return latest
}

// holding is good news only while the key is in use.
func holding(key store.Key, h station.Holder) ui.Mark {
	mark := wording.Status(cmp.Or(h.Now, "gone"))
	switch {
	case h.Now == "":
	case key.Exposed:
		mark.Mood = ui.Bad
	case key.Status != store.Active && mark.Mood == ui.Good:
		mark.Mood = ui.Doubtful
	}
	return mark
}

func (s *Screen) end(key store.Key, status store.KeyStatus) {
	s.Tasks.Run(task.New("Marking "+key.Label()+" "+string(status), func(j *task.Job) error {
		return j.EndKeys(j.Officer, []string{key.Name}, status)
	}))
}

func (s *Screen) edit(key store.Key) {
	name := s.Window.Entry(key.Name, "")
	groups := s.Window.Entry(strings.Join(key.Groups, ", "), "separated by commas")
	keyset := s.Window.Entry(text.NonZero(key.Keyset), "whichever is active")
	issuer := s.Window.Entry(key.Issuer, issuerHint)
	days := s.Window.Entry("", "none")
	if !key.Expires.IsZero() {
		days.Text = fmt.Sprintf("%.0f", key.Expires.Sub(key.Created).Hours()/24)
	}
	items := ui.Items{
		ui.Item("Name", name),
		ui.Item("Groups", groups),
		ui.Item("Keyset", keyset),
		ui.Item("Period, in days", days),
		ui.Item("Issued by", issuer),
	}
	s.Tasks.Form("Edit "+key.Label(), "Save", items, func() (task.Task, error) {
		var n ui.Numbers
		edit := station.KeyEdit{
			Name:   new(name.Trimmed()),
			Groups: new(table.SplitList(groups.Text)),
			Period: new(ui.Number(&n, "the period", days, 0, longestPeriod)),
			Keyset: new(ui.Number(&n, "the keyset", keyset, 0, p25.KEKKeyset)),
		}
		if issuer.Trimmed() != key.Issuer {
			edit.Issuer = new(issuer.Trimmed())
		}
		return task.New("Saving "+key.Label(), func(j *task.Job) error {
			_, err := j.EditKey(key.Name, edit)
			return err
		}), n.Err
	})
}
