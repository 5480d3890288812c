package kits

import (
	"fmt"
	"slices"

	"keywright/app/station/internal/base"
	"keywright/app/station/internal/message"
	"keywright/app/station/internal/ops/jobs"
	"keywright/app/station/internal/records"
	"keywright/app/station/internal/rules/keyring"
	"keywright/internal/text"
	"keywright/store"
)

// ReportKitLost starts a job, as for a lost radio: a kit's laptop is in other
// hands, so all its keys are compromised. That holds after its return too,
// since the kit's file may still be there. A second report changes nothing.
func ReportKitLost(env base.Env, o message.Officer, id store.KitID, dryRun bool) (jobs.Loss, error) {
	loss, isNews, err := recordKitLoss(env, id, true)
	if err != nil || dryRun || !isNews {
		return loss, err
	}
	q := message.Question{
		Action: fmt.Sprintf("Mark kit %s lost, and %s compromised permanently",
			loss.Kit, text.Count(len(loss.Exposed), "key")),
		Kind:  message.Compromises,
		Items: jobs.Consequences(loss, "radio"),
	}
	if err := message.Ask(o, q); err != nil {
		return jobs.Loss{}, err
	}
	loss, _, err = recordKitLoss(env, id, false)
	return loss, err
}

func recordKitLoss(env base.Env, id store.KitID, dryRun bool) (loss jobs.Loss, isNews bool, err error) {
	err = env.Change("report kit lost", func(tx *store.Tx, entry *store.Entry) error {
		kit, err := findKit(tx, id)
		if err != nil {
			return err
		}
		if keyring.IsBorrowed(kit) {
			return fmt.Errorf("kit %s is another vault's; report it lost there", kit.ID)
		}
		isNews = kit.State != store.KitLost
		loss, err = loseKit(env, tx, kit)
		if err != nil {
			return err
		}
		if !isNews {
			loss.Notes = append(loss.Notes, "its loss was reported already, so nothing is changed")
		}
		if dryRun || !isNews {
			return records.ErrNoChange
		}
		entry.Detail = fmt.Sprintf("kit %s; %s", kit.ID, jobs.DescribeLoss(loss))
		return nil
	})
	return loss, isNews, err
}

func loseKit(env base.Env, tx *store.Tx, kit store.Kit) (loss jobs.Loss, err error) {
	if kit.State == store.KitOut || kit.State == store.KitWithdrawn {
		if err := doubtLent(tx, kit); err != nil {
			return loss, err
		}
	}
	kit.State = store.KitLost
	kit.Lost = records.Now()
	if err := tx.SaveKit(&kit); err != nil {
		return loss, err
	}
	d, err := records.ReadKeyState(tx, env.Watch)
	if err != nil {
		return loss, err
	}
	exposed := d.Ring.KitExposure(kit)
	hastened := d.Ring.Hasten(exposed)
	change, err := d.Ring.Lose(exposed, keyring.Rotation{}, d.Allocator)
	if err != nil {
		return loss, err
	}
	keyring.Merge(&change, hastened)
	if err := records.Apply(tx, &change); err != nil {
		return loss, err
	}
	loss = jobs.NewLoss(d.Ring, exposed, change)
	loss.Kit = kit.ID
	loss.Notes = append([]string{}, slices.Concat(change.Notes, d.Recalls(), d.Ring.OtherKitsOf(kit))...)
	loss.Visit, loss.Urgent, err = jobs.ToVisit(env, tx, exposed)
	return loss, err
}

// doubtLent marks a lost kit's keys as unknown in its radios, since any of them may have been loaded.
func doubtLent(tx *store.Tx, kit store.Kit) error {
	ring, err := records.Ring(tx)
	if err != nil {
		return err
	}
	for _, lent := range kit.Radios {
		err := records.Doubt(tx, &store.Radio{Ref: lent.Ref}, func(r *records.Record) error {
			for _, ref := range lent.Keys {
				if key := ring.Key(ref); !r.Value().Holds(ref) {
					r.Sending(keyring.Placed(key, key.KeysetIn(r.Value().Active())))
				}
			}
			return nil
		})
		if err != nil {
			return err
		}
	}
	return nil
}
