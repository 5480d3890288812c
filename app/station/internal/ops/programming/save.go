package programming

import (
	"cmp"
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strings"

	"keywright/app/station/internal/base"
	"keywright/app/station/internal/message"
	"keywright/app/station/internal/records"
	"keywright/app/station/internal/rules/audit"
	"keywright/app/station/internal/rules/keyring"
	"keywright/app/station/internal/rules/sharing"
	"keywright/app/station/internal/rules/steps"
	"keywright/internal/text"
	"keywright/personality"
	"keywright/personality/image"
	"keywright/personality/model"
	"keywright/store"
)

// SaveOptions shape the saving of a personality.
type SaveOptions struct {
	Note string
	// Share names systems to share from now on. One that others share already is taken from them.
	Share []string
	// Unshare names shared systems of which it keeps a copy of its own.
	Unshare []string
}

// Saved is a personality's latest revision, after a save.
type Saved struct {
	store.Revision
	// Others are the new revisions of the personalities that changed with it.
	Others []store.Revision `json:"others,omitempty"`
	// Outdated counts the radios of all of them that now need writing.
	Outdated int `json:"radios_to_write"`
}

var errSharedMeanwhile = errors.New("a shared system has changed meanwhile, so nothing was saved; try again")

func latestRevisions(tx *store.Tx) ([]store.Revision, error) {
	revisions, err := tx.Revisions("")
	return store.LatestRevisions(revisions), err
}

func planSave(tx *store.Tx, d *personality.Document, options SaveOptions) (sharing.Plan, error) {
	latest, err := latestRevisions(tx)
	if err != nil {
		return sharing.Plan{}, err
	}
	return sharing.Save(latest, sharing.Request{Document: d, Share: options.Share, Unshare: options.Unshare})
}

// SavePersonality keeps a valid personality as its latest revision, unless it is that already. Where that
// changes a shared system, it shows what changes in each personality, and saves all of them or none.
func SavePersonality(env base.Env, o message.Officer, d *personality.Document, options SaveOptions) (Saved, error) {
	prepare := func(tx *store.Tx) (plan sharing.Plan, q message.Question, err error) {
		plan, err = planSave(tx, d, options)
		if err == nil && plan.NeedsConsent {
			q, err = saveQuestion(tx, plan)
		}
		return plan, q, err
	}
	asked, err := records.View(env.Book, func(tx *store.Tx) (message.Question, error) {
		_, q, err := prepare(tx)
		return q, err
	})
	if err == nil && asked.Action != "" {
		err = message.Ask(o, asked)
	}
	if err != nil {
		return Saved{}, err
	}
	var saved Saved
	err = env.Change("save personality", func(tx *store.Tx, entry *store.Entry) error {
		plan, q, err := prepare(tx)
		if err != nil {
			return err
		}
		if !reflect.DeepEqual(q, asked) {
			return errSharedMeanwhile
		}
		saved, err = keepPlan(tx, plan, options.Note)
		if err != nil {
			return err
		}
		if saved.Number == plan.Own.Latest.Number && len(saved.Others) == 0 {
			return records.ErrNoChange
		}
		entry.Detail = audit.RevisionName(saved.Revision)
		for _, other := range saved.Others {
			entry.Detail += "; " + audit.RevisionName(other)
		}
		return nil
	})
	return saved, err
}

// saveSharedChanges saves a personality ahead of its write, where others would change with it.
func saveSharedChanges(env base.Env, o message.Officer, d *personality.Document) error {
	isNeeded, err := records.View(env.Book, func(tx *store.Tx) (bool, error) {
		if _, found, err := savedAs(tx, d.Personality); found || err != nil {
			return false, err
		}
		plan, err := planSave(tx, d, SaveOptions{})
		return plan.NeedsConsent, err
	})
	if err == nil && isNeeded {
		_, err = SavePersonality(env, o, d, SaveOptions{})
	}
	return err
}

func keepPlan(tx *store.Tx, plan sharing.Plan, note string) (saved Saved, err error) {
	radios, err := tx.Radios()
	if err != nil {
		return saved, err
	}
	saved.Revision, err = keepUpdate(tx, plan.Own, note)
	if err != nil {
		return saved, err
	}
	saved.Outdated = countOutdated(radios, plan.Own.Document.Personality)
	for _, update := range plan.Others {
		other, err := keepUpdate(tx, update, "a shared system changed in "+saved.Name)
		if err != nil {
			return saved, err
		}
		other.YAML = ""
		saved.Others = append(saved.Others, other)
		saved.Outdated += countOutdated(radios, update.Document.Personality)
	}
	return saved, nil
}

func keepUpdate(tx *store.Tx, update sharing.Update, note string) (store.Revision, error) {
	contents, err := update.Document.YAML()
	if err != nil {
		return store.Revision{}, err
	}
	if update.Latest.YAML == string(contents) && slices.Equal(update.Latest.SharedSystems(), update.Shared) {
		return update.Latest, nil
	}
	r := store.Revision{Note: note}
	if len(update.Shared) > 0 {
		r.Shared = &update.Shared
	}
	return addRevision(tx, update.Document, r)
}

// plannedFor picks the radios in use that have a personality in their plan.
func plannedFor(radios []store.Radio, name string) []store.Radio {
	return slices.DeleteFunc(slices.Clone(radios), func(r store.Radio) bool {
		return keyring.IsGone(r) || !strings.EqualFold(r.Plan.Personality, name)
	})
}

// countOutdated counts the planned radios that were last seen with anything else. Other makers' are among them.
func countOutdated(radios []store.Radio, p *model.Personality) (count int) {
	first, _ := p.For(model.FirstEdition)
	r := store.Revision{Digest: image.Digest(p), FirstEditionDigest: image.Digest(first)}
	for _, radio := range plannedFor(radios, p.Name) {
		if !HasRevision(radio, r) {
			count++
		}
	}
	return count
}

// saveQuestion lists what weakens privacy in any personality, and then the rest of what changes in each.
func saveQuestion(tx *store.Tx, plan sharing.Plan) (message.Question, error) {
	q := message.Question{Kind: message.Programs, Action: fmt.Sprintf("Save %q", plan.Own.Document.Name)}
	if len(plan.Others) > 0 {
		q.Action += fmt.Sprintf(", and change %s with it", text.Count(len(plan.Others), "other personality"))
	}
	radios, err := tx.Radios()
	if err != nil {
		return q, err
	}
	keys, err := tx.Keys()
	if err != nil {
		return q, err
	}
	var rest []message.Item
	for _, system := range plan.Dropped {
		rest = append(rest, message.Itemf(message.Warning, "it no longer shares the system %q", system))
	}
	for _, update := range append([]sharing.Update{plan.Own}, plan.Others...) {
		p := update.Document.Personality
		outdated := text.Count(countOutdated(radios, p), "radio")
		rest = append(rest, message.Itemf(message.Note, "%s: %s will need writing", p.Name, outdated))
		for _, change := range steps.Differences(cmp.Or(update.Old, model.New(p.Name, p.Profile)), p, keys) {
			if change.Weakens {
				message.Add(&q, message.Weakens, "WEAKENS PRIVACY in %s: %v", p.Name, change)
				continue
			}
			item := message.Itemf(message.Programs, "in %s: %v", p.Name, change)
			item.Nested = true
			rest = append(rest, item)
		}
	}
	q.Items = append(q.Items, rest...)
	return q, nil
}
