package fleet

import (
	"fmt"
	"reflect"
	"strings"

	"keywright/app/station/internal/base"
	"keywright/app/station/internal/message"
	"keywright/app/station/internal/records"
	"keywright/app/station/internal/rules/audit"
	"keywright/app/station/internal/rules/keyring"
	"keywright/internal/remedy"
	"keywright/store"
)

// SignOff records an officer's word that a console, a recorder or a key loader now has what its
// plan and the open jobs call for. It returns the device's audit.
func SignOff(env base.Env, o message.Officer, name string) (after audit.Audit, err error) {
	asked, err := records.View(env.Book, func(tx *store.Tx) (audit.Result, error) { return toSignOff(env, tx, name) })
	if err != nil {
		return after, err
	}
	claims := describeSignOff(asked)
	q := message.Question{Kind: message.Warning, Radio: asked.Radio.Name, Items: claims, Routine: true}
	q.Action = fmt.Sprintf("Sign off %s %q on your word", asked.Radio.Kind, asked.Radio.Name)
	if err := message.Ask(o, q); err != nil {
		return after, err
	}
	err = env.Change("sign off", func(tx *store.Tx, entry *store.Entry) error {
		now, err := toSignOff(env, tx, name)
		if err != nil {
			return err
		}
		if !reflect.DeepEqual(describeSignOff(now), claims) {
			return fmt.Errorf("the keys of %q have changed since you were asked, so nothing was done; look again", name)
		}
		entry.Radio = now.Radio.Name
		entry.Detail = "declared: " + strings.Join(message.Texts(claims), "; ")
		err = records.Settle(tx, &now.Radio.Radio, func(r *records.Record) error {
			r.SignOff(now.Layout)
			return nil
		})
		if err != nil {
			return err
		}
		now, err = env.Audit(tx, name)
		after = now.Audit
		return err
	})
	return after, err
}

func toSignOff(env base.Env, tx *store.Tx, name string) (audit.Result, error) {
	result, err := env.Audit(tx, name)
	switch radio := result.Radio; {
	case err != nil:
	case result.Damage != nil:
		err = result.Damage
	case radio.Kind == "":
		err = fmt.Errorf("%q is a radio, and only the cable shows what a radio holds; key it, or correct its kind",
			radio.Name)
	case keyring.IsBarred(radio.Radio):
		err = fmt.Errorf("%q is marked %s, so nobody can have keyed it; correct its status first", radio.Name, radio.Status)
	case result.Audit.NoPlan:
		err = fmt.Errorf("%q has no plan, so there is nothing to sign for; %w", radio.Name, remedy.PlanRadio)
	}
	return result, err
}

// describeSignOff words all that the officer is to vouch for.
func describeSignOff(result audit.Result) (claims []message.Item) {
	layout := result.Layout
	for _, wanted := range layout.Assignments() {
		claims = append(claims, message.Itemf(message.Loads, "it holds key %s in %v, with key ID %d and check value %s",
			wanted.Key.Label(), wanted.Slot, wanted.Key.KeyID, wanted.Key.CheckValue))
	}
	for _, gap := range result.Gaps {
		for _, o := range gap.Found {
			if o.Ours != nil && !layout.Has(o.Ours) && !layout.Kept[gap.Slot] {
				claims = append(claims, message.Itemf(message.Erases, "it no longer holds key %s", o.Label()))
			}
		}
	}
	return append(claims, message.Itemf(message.ChangesOver, "it talks with keyset %d", layout.Keysets[0]))
}
